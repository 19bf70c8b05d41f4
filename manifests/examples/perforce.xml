<?xml version="1.0" encoding="utf-8"?>
<!--
  SDKs in a Perforce depot. Submit this as //sdks/TurnkeyManifest.xml, and name perforce://sdks/TurnkeyManifest.xml
  under AdditionalManifests in the engine's manifest. The depot holds:

    //sdks/HostLinux/Linux_x64/<version>/...    an AutoSDK tree, with setup.sh or setup.bat in each version
    //sdks/Android/ndk-r27c-Linux.zip           archives, as binary+F so that the server does not compress them again
-->
<TurnkeyManifest xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
                 xsi:noNamespaceSchemaLocation="../TurnkeyManifest.xsd">
  <!-- The script marks a version, and CopyOverride fetches the folder around it. Where UE_SDKS_ROOT is a workspace
       that maps this folder, it is synced; anywhere else no workspace is needed. -->
  <FileSource>
    <Platform>listexpansion:Plat=$(AutoSDKPlatforms)</Platform>
    <Type>AutoSdk</Type>
    <Version>$(Ver)</Version>
    <Source CopyOverride="$(ThisManifestDir)/Host$(HOST_PLATFORM_NAME)/$(Plat)/$(Version)/...">
      fileexpansion:$(ThisManifestDir)/Host$(HOST_PLATFORM_NAME)/$(Plat)/$[Ver]/setup.*
    </Source>
  </FileSource>

  <!-- End a location with @4211 to offer what the depot held at that changelist. -->
  <FileSource>
    <Platform>Android</Platform>
    <Version>$(Ver)</Version>
    <Name>Android NDK $(Ver)</Name>
    <Source>fileexpansion:$(ThisManifestDir)/Android/ndk-$[Ver]-$(HOST_PLATFORM_NAME).zip</Source>
  </FileSource>
</TurnkeyManifest>
