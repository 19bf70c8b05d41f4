<?xml version="1.0" encoding="utf-8"?>
<!--
  SDKs on a file share. Save this at the top of the share as TurnkeyManifest.xml, then either name it under
  AdditionalManifests in the engine's manifest or point UE_STUDIO_TURNKEY_LOCATION at it. It describes this layout,
  in which a new version is only a new file or folder:

    Android/ndk-r27c-Linux.zip                 one archive for each version and host
    Android/ndk-r27c-Linux.zip.sha256          optional; checked before unpacking
    AutoSDK/HostLinux/Linux_x64/<version>/     an AutoSDK tree, with setup.sh or setup.bat in each version
    Win64/10.0.22621.0/winsdksetup.exe         a vendor's installer, with its payload beside it
-->
<TurnkeyManifest xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
                 xsi:noNamespaceSchemaLocation="../TurnkeyManifest.xsd">
  <SavedSettings>
    <!-- Relative to this file, so it is right however each host mounts the share. If the SDKs live elsewhere, write
         one SavedSetting for each host instead, such as HostPlatform="Win64" with file:\\nas\sdks. -->
    <SavedSetting>
      <Variable>SdkShare</Variable>
      <Value>$(ThisManifestDir)</Value>
    </SavedSetting>
  </SavedSettings>

  <!-- $[Ver] captures part of each file's name, and $(Ver) uses it. -->
  <FileSource>
    <Platform>Android</Platform>
    <Type>Full</Type>
    <Version>$(Ver)</Version>
    <Name>Android NDK $(Ver)</Name>
    <Source>fileexpansion:$(SdkShare)/Android/ndk-$[Ver]-$(HOST_PLATFORM_NAME).zip</Source>
  </FileSource>

  <!-- One entry for the whole AutoSDK tree. The script marks a version; CopyOverride fetches the folder around it. -->
  <FileSource>
    <Platform>listexpansion:Plat=$(AutoSDKPlatforms)</Platform>
    <Type>AutoSdk</Type>
    <Version>$(Ver)</Version>
    <Source CopyOverride="$(SdkShare)/AutoSDK/Host$(HOST_PLATFORM_NAME)/$(Plat)/$(Version)/">
      fileexpansion:$(SdkShare)/AutoSDK/Host$(HOST_PLATFORM_NAME)/$(Plat)/$[Ver]/setup.*
    </Source>
  </FileSource>

  <!-- Offered on Windows only. Installer is needed because the program is not called Install.* or Setup.*. -->
  <FileSource>
    <Platform>Win64</Platform>
    <Version>$(Ver)</Version>
    <Name>Windows SDK $(Ver)</Name>
    <Source HostPlatform="Win64" CopyOverride="$(SdkShare)/Win64/$(Version)/">
      fileexpansion:$(SdkShare)/Win64/$[Ver]/winsdksetup.exe
    </Source>
    <Installer Arguments="/quiet /norestart" Elevate="true">winsdksetup.exe</Installer>
  </FileSource>

  <!-- A team adds its own SDKs by making a folder with a manifest in it. Finding none is not an error. -->
  <AdditionalManifests>
    <Manifest>$(SdkShare)/Teams/*/TurnkeyManifest.xml</Manifest>
  </AdditionalManifests>
</TurnkeyManifest>
