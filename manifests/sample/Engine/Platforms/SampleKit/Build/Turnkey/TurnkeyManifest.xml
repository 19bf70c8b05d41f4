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
</TurnkeyManifest>
