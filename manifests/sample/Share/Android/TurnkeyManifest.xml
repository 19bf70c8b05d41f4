<?xml version="1.0" encoding="utf-8"?>
<TurnkeyManifest>
  <!-- Every ndk-*.zip in this folder is on offer; adding a version needs no edit. -->
  <FileSource>
    <Platform>Android</Platform>
    <Type>Full</Type>
    <Version>$(Ver)</Version>
    <Name>Sample NDK $(Ver)</Name>
    <Source>fileexpansion:$(ThisManifestDir)/ndk-$[Ver].zip</Source>
  </FileSource>
</TurnkeyManifest>
