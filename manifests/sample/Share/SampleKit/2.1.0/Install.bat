@echo off
rem A sample installer.
for %%p in (compiler libraries tools) do (
  echo Installing the sample %%p
  echo Sample %%p> "%TURNKEY_INSTALL_DIR%\%%p.txt"
)
> "%TURNKEY_INSTALL_DIR%\version.txt" echo %TURNKEY_VERSION%
