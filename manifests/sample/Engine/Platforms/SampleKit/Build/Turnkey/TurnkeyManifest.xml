<?xml version="1.0" encoding="utf-8"?>
<TurnkeyManifest>
  <!-- A made-up console. Each version is a folder with an installer at its top. -->
  <FileSource>
    <Platform>SampleKit</Platform>
    <Type>Full</Type>
    <Version>$(Ver)</Version>
    <Name>Sample console SDK $(Ver)</Name>
    <Source>fileexpansion:$(Share)/SampleKit/$[Ver]/Install.*</Source>
  </FileSource>

  <!-- Firmware for its simulated kits. -->
  <FileSource>
    <Platform>SampleKit</Platform>
    <Type>Flash</Type>
    <Version>$(Ver)</Version>
    <Name>Sample firmware $(Ver)</Name>
    <AllowedFlashDeviceTypes>DevKit,TestKit</AllowedFlashDeviceTypes>
    <Source>fileexpansion:$(Share)/SampleKit/Firmware/system-$[Ver].fw</Source>
  </FileSource>

  <!-- The game, to put on them. -->
  <FileSource>
    <Platform>SampleKit</Platform>
    <Type>Build</Type>
    <Project>SampleGame</Project>
    <Version>$(Ver)</Version>
    <Name>SampleGame $(Ver)</Name>
    <Source>fileexpansion:$(Share)/Builds/$[Ver]/SampleGame.pkg</Source>
  </FileSource>
</TurnkeyManifest>
