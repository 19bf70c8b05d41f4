@echo off
rem Stands for a console maker's tool. A simulated kit is a file that holds its firmware's version.
setlocal
set "kits=%~dp0..\..\..\..\Machine\kits"
goto %~1

:list
call :show SIM-1 DevKit 2.4.0 "Desk kit"
call :show SIM-2 TestKit 3.0.0 "QA kit"
call :show SIM-3 DevKit 3.1.0 "Demo kit"
exit /b 0

:show
set "version=%3"
if exist "%kits%\%1" set /p version=<"%kits%\%1"
echo %1 %2 %version% %~4
exit /b 0

:flash
for %%p in (10 30 50 70 90 100) do echo Writing %~2: %%p%%
if "%~4"=="--wipe" echo Erased the user data of %~2
if not exist "%kits%" mkdir "%kits%"
copy /y "%~3" "%kits%\%~2" >nul
exit /b %errorlevel%

:deploy
for %%p in (25 50 75 100) do echo Installing on %~2: %%p%%
exit /b 0

:reboot
echo Restarted %~2
exit /b 0
