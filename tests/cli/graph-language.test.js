import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  agent,
  assertFields,
  build,
  buildGraph,
  built,
  faults,
  namesOf,
  nodesOf,
  step,
  steps,
  studio,
  withScript,
  workshop,
} from '../support/index.js';

const log = (message, more = '') => `<Log Message="${message}" ${more}/>`;
const traces = ({ diagnostics }) =>
  diagnostics.filter(({ code }) => code === 'script-message').map(({ message }) => message);

test('properties expand from the inside out, once, and never from the environment', async (t) => {
  const box = workshop(
    t,
    `<Property Name="Kind" Value="Game"/><Property Name="NameOfGame" Value="Shooter"/>
    <Property Name="Raw" Multiline="true">

      $(Kind)
        indented
    </Property>
    <Property Name="List" Value="a" Separator="+">
      $(Kind)

      c
    </Property>
    <Property Name="List" Value="$(list)+d$(List:1)"/>
    <EnvVar Name="Studio-Name"/><EnvVar Name="Unset"/>
    <Regex Input="++UE5+Release-5.8" Pattern="(?&lt;=-)(\\d+)\\.(\\d+)" Capture="Major;Minor"/>
    <Regex Input="x" Pattern="(y)" Capture="Kind"/>
    <StringOp Input="aB" Method="ToLower" Output="Lower"/><StringOp Input="aB" Method="ToUpper" Output="Upper"/>
    <StringOp Input="a-b-c" Method="Replace" Arguments="-;+" Output="Replaced"/>
    <StringOp Input="a-b-c" Method="SplitFirst" Arguments="-" Output="First"/>
    <StringOp Input="a-b-c" Method="SplitLast" Arguments="-" Output="Last"/>
    ${steps({
      Show: [
        '$(nameof$(Kind)) $(NameOfGame:3) $(NameOfGame:-3)',
        '$(Raw)',
        '$(List)',
        '$(Studio-Name) [$(Unset)] [$(HOME)]',
        '$(Major) $(Minor) $(Lower) $(Upper) $(Replaced) $(First) $(Last)',
      ]
        .map((message) => log(message))
        .join(''),
    })}`,
  );
  box.env.Studio_Name = 'Acme';
  const { said, diagnostics } = await built(box, '-Target=Show');
  assert.deepEqual(said.Show, [
    'Shooter Sho ter',
    '$(Kind)',
    '  indented',
    'a+Game+c+da',
    'Acme [] []',
    '5 8 ab AB a+b+c a c',
  ]);
  assertFields(diagnostics, [{ severity: 'warning', code: 'undefined-property', message: /HOME/ }]);
});

test('the built-in properties follow the engine, the flags and the farm', async (t) => {
  const lines = [
    '$(RootDir) $(HostPlatform) $(IsBuildMachine) $(EngineMajorVersion).$(EngineMinorVersion).$(EnginePatchVersion)',
    '$(Branch) $(EscapedBranch) $(Depot) $(Change) $(CodeChange)',
    '$(ProjectName) $(ProjectDir) $(ProjectFile) $(DataDrivenPlatforms)',
    '$(RestrictedFolderNames) $(RestrictedFolderFilter)',
  ];
  const box = withScript(studio(t), 'ue', steps({ Show: lines.map((line) => log(line)).join('') }), {
    'Game/Game.uproject': '{}',
    'Engine/Config/Android/DataDrivenPlatformInfo.ini': '',
  });
  const plain = (await built(box, '-Target=Show', '-Set:RootDir=elsewhere')).said.Show;
  assert.deepEqual(plain.slice(0, 2), ['@ Linux false 5.8.0', 'Unknown Unknown Unknown 0 0']);
  assert.match(plain[3], /NotForLicensees;.* .*\.\.\.\/NotForLicensees\/\.\.\./);

  Object.assign(box.env, { uebp_BuildRoot_P4: '//UE5/Main', uebp_CL: '12', uebp_CodeCL: '11', IsBuildMachine: '1' });
  assert.deepEqual((await built(box, '-Target=Show', '-Project=Game/Game.uproject')).said.Show.slice(0, 3), [
    '@ Linux true 5.8.0',
    '//UE5/Main ++UE5+Main UE5 12 11',
    'Game @/Game @/Game/Game.uproject Android',
  ]);
  assert.match((await built(box, '-Target=Show', '-Branch=//A/B')).said.Show[1], /^\/\/A\/B \+\+A\+B /);
});

test('a write reaches the outermost definition, and a new name stays in its scope', async (t) => {
  const box = workshop(
    t,
    `<Property Name="Outer" Value="0"/>
    <Do><Property Name="FromDo" Value="do"/></Do>
    <ForEach Name="I" Values="1;2">
      <Property Name="Shared" Value="first" If="$(I) == 1"/>
      <Property Name="Outer" Value="$(Outer) $(Shared)$(I)"/>
    </ForEach>
    <Macro Name="Return"><Property Name="Result" Value="returned" CreateInParentScope="true"/></Macro>
    <Expand Name="Return"/>
    <Macro Name="Hide" Arguments="Outer"><Property Name="Outer" Value="$(Outer)!"/></Macro>
    ${agent(`<Property Name="OfAgent" Value="agent"/>
      ${step('A', `<Property Name="Local" Value="a"/><Do><Property Name="InDo" Value="x"/></Do>${log('[$(InDo)]')}`)}
      ${step('B', log('$(Outer) $(FromDo) $(Result) $(OfAgent) [$(Local)] [$(I)] [$(Shared)]'))}
      ${step('C', `<Expand Name="Hide" Outer="argument"/>${log('$(Outer)')}`)}`)}`,
  );
  assert.deepEqual((await built(box, '-Target=Any')).said, {
    A: ['[]'],
    B: ['0 first1 first2 do returned agent [] [] []'],
    C: ['argument!'],
  });
});

test('conditions', async (t) => {
  const cases = {
    '': true,
    "'Win64' == WIN64 AND &quot;a b&quot; != 'a'": true,
    'true or true and false': true,
    '(true or true) and false': false,
    '!false == true': true,
    '9 &lt; 10 and 10 &lt;= 10 and 2 > 1 and 1 >= 1': true,
    "'09' == 9": false,
    "Exists('Build.xml') and exists('sub') and !Exists('none')": true,
    "HasTrailingSlash('a/') and !HasTrailingSlash('a')": true,
    "Contains('Win64;Mac', 'N64') and ContainsItem('Win64;Mac', 'mac', ';')": true,
    "ContainsItem('Win64;Mac', 'Win', ';') or ContainsItem('A; B', 'B', ';')": false,
  };
  const tasks = Object.keys(cases).map((condition, index) => log(index, `If="${condition}"`));
  const { said } = await built(workshop(t, steps({ Show: tasks.join('') }), { 'sub/': '' }), '-Target=Show');
  const held = Object.keys(cases).map((condition, index) => [condition, said.Show.includes(String(index))]);
  assert.deepEqual(Object.fromEntries(held), cases);
});

test('branches, loops and macros', async (t) => {
  const box = workshop(
    t,
    `<Macro Name="Greet" Arguments="Who" OptionalArguments="How">${log('$(Who) [$(How)] $(Caller)')}</Macro>
    <Extend Name="Greet">${log('again $(Who)')}</Extend>
    <Macro Name="Nodes" Arguments="Of">${agent(step('Make $(Of)'), '$(Of)')}</Macro>
    <ForEach Name="P" Values=" Mac ;; IOS"><Expand Name="Nodes" Of="$(P)"/></ForEach>
    ${steps({
      Macros: `<Property Name="Caller" Value="here"/><Expand Name="Greet" Who="Ann" How="warmly"/>
        <Expand Name="Greet" Who="Bo" how="x"/><Expand Name="Greet"/><Expand Name="Greet" Who="no" If="false"/>`,
      Loops: `<ForEach Name="X" Values='a+"b+c"' Separator="+">${log('$(X)')}</ForEach>
        <ForEach Name="X" Values="d;e" Separator="--">${log('$(X)')}</ForEach>
        <ForEach Name="X" Values="">${log('never')}</ForEach>`,
      Branches: `<Switch><Case If="false">${log(1)}</Case><Case If="true">${log(2)}</Case><Case If="true">${log(3)}</Case>
        <Default>${log(4)}</Default></Switch>
        <Switch><Case If="false">${log(5)}</Case><Default>${log(6)}</Default></Switch><Do If="false">${log(7)}</Do>`,
    })}`,
  );
  const { said, diagnostics } = await built(box, '-Target=any+MAKE MAC;ios');
  assert.deepEqual(said, {
    'Make Mac': [],
    'Make IOS': [],
    Macros: ['Ann [warmly] here', 'again Ann', 'Bo [] here', 'again Bo'],
    Loops: ['a', '"b+c"', 'd', 'e'],
    Branches: ['2', '6'],
  });
  assert.deepEqual(
    diagnostics.map(({ code }) => code),
    ['unknown-argument', 'missing-argument', 'bad-separator'],
  );
});

test('includes are relative to their file, sorted by path, and share its scope', async (t) => {
  const part = (name, more = '') => buildGraph(`<Property Name="Order" Value="$(Order) ${name}"/>${more}`);
  const box = workshop(
    t,
    `<Property Name="Order" Value=""/><Include Script="Parts\\z.xml;Parts/.../*.part.xml"/><Include Script=""/>
    <Include Script="Parts/z.xml" IgnoreDuplicateIncludes="true"/><Include Script="Parts/z.xml"/>
    <Include Script="None/*.xml"/><Trace Message="$(Order)"/>${steps({ A: '' })}`,
    {
      'Parts/z.xml': part('z'),
      'Parts/B.part.xml': part('B', '<Include Script="../last.xml"/>'),
      'Parts/a/a.part.xml': part('a'),
      'last.xml': part('last'),
    },
  );
  assert.deepEqual(traces(await built(box, '-Target=A')), [' a B last z z']);
});

test('options take -Set and -Append, and an existing property wins', async (t) => {
  const box = workshop(
    t,
    `<Option Name="Kind" DefaultValue="Game" Restrict="game|server" Description="What to build"/>
    <Option Name="Platforms" DefaultValue="Win64" Description=""/>
    <Option Name="Emptied" DefaultValue="full" Description=""/>
    <Property Name="Fixed" Value="script"/><Option Name="Fixed" DefaultValue="default" Description=""/>
    <Option Name="Bare" Description=""/>`,
  );
  const flags = ['-set:KIND=Server', '-Append:Platforms=Mac', '-Append:Platforms=a=b', '-Set:Emptied=', '-Set:Fixed=x'];
  const listing = await built(box, '-ListOnly', ...flags, '-Set:Platform=1');
  assertFields(listing.graph.options, [
    { name: 'Kind', value: 'Server', defaultValue: 'Game', description: 'What to build' },
    { value: 'Mac;a=b' },
    { value: '' },
    { value: 'script' },
    { value: '' },
  ]);
  assertFields(listing.diagnostics, [
    { severity: 'warning', line: 5, message: /DefaultValue/ },
    { severity: 'warning', code: 'unknown-option', hint: /Platforms/ },
  ]);
  assertFields(await box.fails('-ListOnly', '-Set:Kind=GameServer'), { code: 'bad-option', hint: /game\|server/ });
});

test('a target brings what it requires, in the order of agents, and After only orders', async (t) => {
  const box = workshop(
    t,
    `${agent(step('A', '', 'Produces="#Tag"') + step('Unwanted'), 'First')}
    ${agent(step('B', '', 'Requires="#tag" After="Unwanted"') + step('Optional'), 'Second')}
    <agent name="First">${step('Late')}</agent>
    <Aggregate Name="Both" Requires="B;Late" Label="Editors/Win64"/>
    ${agent(step('C', '', 'Requires="Both" OptionalRequires="Optional" After="First" Annotations="a=1;b=2"'), 'Third')}
    <Annotate Targets="C" Except="A" Values="b=3"/><Label Name="L" Requires="C"/>
    <Artifact Name="Tag" Type="zip"/>`,
  );
  const listing = await built(box, '-ListOnly', '-Target=C');
  assert.deepEqual(namesOf(listing), ['A', 'Late', 'B', 'Optional', 'C']);
  assertFields(listing, { diagnostics: [], graph: { aggregates: [{ name: 'Both' }], artifacts: ['Tag'] } });
  assertFields(nodesOf(listing)[4], { requires: ['B', 'Late'], optionalRequires: ['Optional'] });
  assert.deepEqual(
    nodesOf(listing).map(({ annotations }) => annotations),
    [{}, { b: '3' }, { b: '3' }, { b: '3' }, { a: '1', b: '3' }],
  );
  assert.deepEqual(Object.keys((await built(box, '-Target=C')).said), namesOf(listing));
  assert.deepEqual(namesOf(await built(box, '-ListOnly', '-Target=#Tag', '-Target=Late')), ['A', 'Late']);
});

test('Trace, Warning and Error apply only where their container survives', async (t) => {
  const box = workshop(
    t,
    `<Trace Message="top"/>
    <Warning Message="on B" ReportOnExecution="true" ReportOnNodes="B"/>
    ${agent(`<Warning Message="agent"/>${step('A')}${step('B')}`)}
    ${agent(step('Bad', '<Error Message="not here"/>'), 'Other')}`,
  );
  assert.deepEqual(faults(await built(box, '-Target=A+B')), [
    '1 note script-message',
    '2 warning script-message',
    '3 warning script-message',
  ]);
  assert.deepEqual(traces(await built(box, '-SingleNode=A')), []);
  assert.deepEqual(traces(await built(box, '-SingleNode=B')), ['on B']);
  assert.deepEqual(traces(await built(box, '-ListOnly')), ['on B']);
  for (const flags of [['-Target=A+Bad'], ['-ListOnly', '-ShowDiagnostics']]) {
    assertFields(await build(box, ...flags), { exit: 1, error: { message: /not here/ }, results: undefined });
  }
});

test('a script reads the same however an editor saved it', async (t) => {
  const body = `\n<Property Name="Lines" Multiline="true">\n  é\n  日本\n</Property>\n${steps({ A: log('$(Lines)$(None)') })}`;
  const text = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>\n${buildGraph(body)}`;
  const wide = () => Buffer.from(`\ufeff${text('utf-16').replaceAll('\n', '\r\n')}`, 'utf16le');
  const forms = [text('utf-8').replaceAll('\n', '\r\n'), `\ufeff${text('utf-8')}`, wide(), wide().swap16()];
  const box = workshop(t, '');
  for (const form of forms) {
    box.write({ 'cwd/Build.xml': form });
    const result = await built(box, '-Target=A');
    assert.deepEqual([result.said.A, faults(result)], [['é', '日本'], ['7 warning undefined-property']]);
  }
});
