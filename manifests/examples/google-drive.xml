<?xml version="1.0" encoding="utf-8"?>
<!--
  SDKs on a shared drive called SDKs. Keep this file and the OAuth client's JSON where people can read them before
  they sign in, such as Engine/Build/Turnkey. The drive holds:

    Android/ndk-r27c-Linux.zip     one archive for each version and host; Drive supplies the checksums
    Linux/<version>.tar.zst        archives, not folders: Drive forgets executable bits and links
    Teams/<team>/TurnkeyManifest.xml
-->
<TurnkeyManifest xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
                 xsi:noNamespaceSchemaLocation="../TurnkeyManifest.xsd">
  <SavedSettings>
    <!-- A client of the type Desktop app. Build agents set TURNKEY_GOOGLE_KEY instead, which takes precedence. -->
    <SavedSetting>
      <Variable>Studio_GoogleDriveCredentials</Variable>
      <Value>$(ThisManifestDir)/GoogleClient.json</Value>
    </SavedSetting>
    <!-- For a folder that is not in a shared drive, write googledrive:'ID', with the last part of its web address. -->
    <SavedSetting>
      <Variable>SdkDrive</Variable>
      <Value>googledrive:/SDKs</Value>
    </SavedSetting>
  </SavedSettings>

  <FileSource>
    <Platform>Android</Platform>
    <Version>$(Ver)</Version>
    <Name>Android NDK $(Ver)</Name>
    <Source>fileexpansion:$(SdkDrive)/Android/ndk-$[Ver]-$(HOST_PLATFORM_NAME).zip</Source>
  </FileSource>

  <FileSource>
    <Platform>Linux</Platform>
    <Version>$(Ver)</Version>
    <Source HostPlatform="Linux">fileexpansion:$(SdkDrive)/Linux/$[Ver].tar.zst</Source>
  </FileSource>

  <!-- In these, $(ThisManifestDir) is the team's own folder on the drive. -->
  <AdditionalManifests>
    <Manifest>$(SdkDrive)/Teams/*/TurnkeyManifest.xml</Manifest>
  </AdditionalManifests>
</TurnkeyManifest>
