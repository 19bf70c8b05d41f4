<?xml version="1.0" encoding="utf-8"?>
<!-- Ten nodes for each of Games. Every game waits for the one before, so the graph is one long chain. -->
<BuildGraph xmlns="http://www.epicgames.com/BuildGraph">
  <Option Name="Games" DefaultValue="" Description="The games to build"/>
  <Option Name="Configuration" DefaultValue="Shipping" Restrict="Development|Shipping" Description="How to build them"/>
  <Property Name="Previous"/>
  <Property Name="Everything"/>

  <Macro Name="Package" Arguments="Game;Platform">
    <Agent Name="$(Game) $(Platform)" Type="$(Platform)">
      <Property Name="Out" Value="$(RootDir)/Builds/$(Game)/$(Platform)"/>
      <Node Name="Compile $(Game) $(Platform)" Requires="#$(Game) Editor" Produces="#$(Game) $(Platform)">
        <Compile Target="$(Game)" Platform="$(Platform)" Configuration="$(Configuration)" Tag="#$(Game) $(Platform)"/>
        <Strip Platform="$(Platform)" Files="#$(Game) $(Platform)" OutputDir="$(Out)" If="'$(Platform)' != 'Win64'"/>
      </Node>
      <Node Name="Cook $(Game) $(Platform)" Requires="Editor $(Game)">
        <Cook Project="$(Game)" Platform="$(Platform)"/>
      </Node>
      <Node Name="Zip $(Game) $(Platform)" Requires="Compile $(Game) $(Platform);Cook $(Game) $(Platform)">
        <Zip FromDir="$(Out)" ZipFile="$(Out).zip"/>
      </Node>
    </Agent>
    <Property Name="Everything" Value="$(Everything);Zip $(Game) $(Platform)"/>
  </Macro>

  <ForEach Name="Title" Values="$(Games)">
    <Agent Name="$(Title) Tools" Type="Win64">
      <Node Name="Editor $(Title)" Requires="$(Previous)" Produces="#$(Title) Editor">
        <Compile Target="$(Title)Editor" Platform="Win64" Configuration="Development" Tag="#$(Title) Editor"/>
      </Node>
    </Agent>
    <ForEach Name="Each" Values="Win64;Linux;Android">
      <Expand Name="Package" Game="$(Title)" Platform="$(Each)"/>
    </ForEach>
    <Property Name="Previous" Value="Zip $(Title) Android"/>
  </ForEach>

  <Aggregate Name="All" Requires="$(Everything)"/>
</BuildGraph>
