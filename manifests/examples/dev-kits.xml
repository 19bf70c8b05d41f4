<?xml version="1.0" encoding="utf-8"?>
<!-- Firmware for Android devices, and everything for the console that DevKit.toml defines. -->
<TurnkeyManifest>
  <!-- A folder for each product, and in it a zip for each build: Android/Firmware/lark/BP1A.250305.019.zip -->
  <FileSource>
    <Platform>Android</Platform>
    <Type>Flash</Type>
    <Version>$(Build)</Version>
    <AllowedFlashDeviceTypes>$(Product)</AllowedFlashDeviceTypes>
    <Source>fileexpansion:$(ThisManifestDir)/Android/Firmware/$[Product]/$[Build].zip</Source>
  </FileSource>

  <!-- DevKit/sdk-2.9.0.zip, with version.txt at its top -->
  <FileSource>
    <Platform>DevKit</Platform>
    <Version>$(Ver)</Version>
    <Source>fileexpansion:$(ThisManifestDir)/DevKit/sdk-$[Ver].zip</Source>
  </FileSource>

  <!-- DevKit/Firmware/FW2.4.fw -->
  <FileSource>
    <Platform>DevKit</Platform>
    <Type>Flash</Type>
    <Version>$(Ver)</Version>
    <AllowedFlashDeviceTypes>Dev,Test</AllowedFlashDeviceTypes>
    <Source>fileexpansion:$(ThisManifestDir)/DevKit/Firmware/$[Ver].fw</Source>
  </FileSource>

  <!-- Early hardware has firmware of its own. -->
  <FileSource>
    <Platform>DevKit</Platform>
    <Type>Flash</Type>
    <Version>$(Ver)</Version>
    <AllowedFlashDeviceTypes>regex:^Proto\d+$</AllowedFlashDeviceTypes>
    <Source>fileexpansion:$(ThisManifestDir)/DevKit/Firmware/Prototypes/$[Ver].fw</Source>
  </FileSource>
</TurnkeyManifest>
