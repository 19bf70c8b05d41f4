import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  agent,
  assertFields,
  assertSome,
  build,
  buildGraph,
  built,
  exists,
  faults,
  nodesOf,
  step,
  steps,
  workshop,
} from '../support/index.js';

/** Checks a script with one of `lines` to a line: [its XML, the code of its error if it has one]. */
async function assertErrors(t, lines) {
  const result = await build(workshop(t, lines.map(([xml]) => xml).join('\n')), '-ListOnly');
  const expected = lines.flatMap(([, code], index) => (code ? [`${index + 1} error ${code}`] : []));
  assert.deepEqual([result.exit, faults(result)], [1, expected]);
}

test('faults of form are found together, even in a branch that is not taken', (t) =>
  assertErrors(t, [
    ['<Do If="false">'],
    ['<Propery Name="A"/>', 'unknown-element'],
    ['<Property Value="A"/>', 'missing-attribute'],
    ['<Node Name="A"/>', 'misplaced-element'],
    ['<Log Message="A"/>', 'misplaced-element'],
    ['<Case If="true"/>', 'misplaced-element'],
    ['<Switch><Default/><Case If="true"/></Switch>', 'misplaced-element'],
    [agent('<Option Name="A" DefaultValue="" Description=""/>'), 'misplaced-element'],
    [steps({ A: '<Copy From="a"/>' }), 'missing-attribute'],
    [steps({ A: '<Log><Log/></Log>' }), 'misplaced-element'],
    ['</Do>'],
  ]));

test('faults of meaning are found together, each at its line', (t) =>
  assertErrors(t, [
    [agent(step('A', '', 'Produces="#Out"'), 'One')],
    [agent(step('B'), 'Two')],
    [agent(step('a'), 'Two'), 'name-in-use'],
    ['<Aggregate Name="B" Requires="A"/>', 'name-in-use'],
    [agent(step('C', '', 'Produces="#out"'), 'Two'), 'name-in-use'],
    [agent(step('D', '', 'Produces="Out"'), 'Two'), 'bad-tag'],
    [agent(step('E', '', 'Requires="F"') + step('F'), 'Two'), 'unknown-reference'],
    [agent(step('G', '', 'Requires="One"'), 'Two'), 'unknown-reference'],
    [agent(step('H', '', 'Requires="B"'), 'One'), 'agent-order'],
    [agent(step('a/b'), 'Two'), 'bad-name'],
    [agent(step('a  b'), 'Two'), 'bad-name'],
    ['<Agent Name="One" Type="Mac"/>', 'agent-type'],
    ['<Agent Name="Three"/>', 'agent-type'],
    ['<Do If="true or 1"/>', 'bad-condition'],
    ['<Do If="1 &lt; 2 &lt; 3"/>', 'bad-condition'],
    ['<Do If="a > 1"/>', 'bad-condition'],
    ['<Do If="2147483648 > 1"/>', 'bad-condition'],
    ['<Do If="true false"/>', 'bad-condition'],
    ['<ForEach Name="RootDir" Values="a"/>', 'name-in-use'],
    ['<ForEach Name="I" Values="a"><Option Name="O" DefaultValue="" Description=""/></ForEach>', 'misplaced-element'],
    ['<ForEach Name="I" Values="a"><Property Name="Inner"/></ForEach><Property Name="I"/>'],
    ['<Property Name="Inner"/>', 'property-scope'],
    ['<Property Name="Up" CreateInParentScope="true"/>', 'property-scope'],
    [agent('<Property Name="I" CreateInParentScope="true"/>', 'Two'), 'property-scope'],
    ['<Macro Name="M"/><Macro Name="M"/>', 'name-in-use'],
    ['<Expand Name="m"/>', 'unknown-macro'],
    ['<Extend Name="None"/>', 'unknown-macro'],
    ['<Macro Name="Task"><Log/></Macro><Expand Name="Task"/>', 'misplaced-element'],
    ['<Option Name="P" DefaultValue="c" Restrict="a|b" Description=""/>', 'bad-option'],
    ['<Regex Input="ab" Pattern="(a)(b)" Capture="One"/>', 'bad-regex'],
    ['<Regex Input="ab" Pattern="(" Capture="One"/>', 'bad-regex'],
    ['<Regex Input="ab" Pattern="(c)" Capture="One" Optional="false"/>', 'no-match'],
    ['<StringOp Input="a" Method="Reverse" Output="O"/>', 'bad-string-operation'],
    ['<Artifact Name="Nothing" Type="zip"/>', 'unknown-reference'],
    ['<Notify Reports="Nothing"/>', 'unknown-reference'],
  ]));

test('an error names the file that holds it, as compilers do, and nothing runs', async (t) => {
  const box = workshop(
    t,
    `<Include Script="My Parts #1/Macros.xml;Broken.xml;Other.xml"/>
    ${steps({ Compile: '<WriteTextFile File="ran"/>' })}<Expand Name="M"/>
    <Include Script="Gone.xml"/>`,
    {
      'My Parts #1/Macros.xml': buildGraph('<Macro Name="M">\n\n<Aggregate Name="All" Requires="Compil"/></Macro>'),
      'Broken.xml': buildGraph('\n<Do>\n</Od>'),
      'Other.xml': '<Project/>',
    },
  );
  const { status, stdout, stderr } = await box.run('-Target=Compile');
  const places = stderr.replaceAll(`${box.cwd}/`, '').match(/^.*\(\d+\)(?=: error: )/gm);
  assert.deepEqual(places, ['Broken.xml(3)', 'Other.xml(1)', 'My Parts #1/Macros.xml(3)', 'Build.xml(3)']);
  assert.match(stderr, /did you mean `Compile`[^]*Gone\.xml/);
  assert.deepEqual([status, stdout, exists(box.cwd, 'ran')], [1, '', false]);
});

test('an unknown task or attribute stops no listing or export, and a run only if it would be reached', async (t) => {
  const box = workshop(
    t,
    agent(`${step('First', '<WriteTextFile File="ran" Encoding="x"/>', 'Colour="red"')}
      ${step('Upload', '<StudioUpload To="x"><Part/></StudioUpload>', 'Requires="First"')}
      ${step('Typed', '<Spawn Exe="true" ErrorLevel="high"/>\n<Copy From="a" To="b" Overwrite="yes"/>')}`),
  );
  const listing = await built(box, '-ListOnly');
  assert.deepEqual(faults(listing), ['1 warning unknown-attribute', '1 warning unknown-attribute']);
  assert.deepEqual(nodesOf(listing)[1].unknownTasks, ['StudioUpload']);
  await built(box, '-Target=Upload', '-Export=out.json');
  assert.match(box.read('cwd/out.json'), /"Upload"/);

  const refused = await build(box, '-Target=Any');
  assertFields(refused, { exit: 1, error: { code: 'unknown-task', message: /StudioUpload/ } });
  assert.deepEqual(faults(refused).slice(2), [
    '2 error unknown-task',
    '3 error bad-attribute',
    '4 error bad-condition',
  ]);
  assert.ok(!exists(box.cwd, 'ran'));
  await built(box, '-Target=First');
});

const upTo = (count) => Array.from({ length: count }, (_, index) => index).join(';');
const loop = (name, count, body) => `<ForEach Name="${name}" Values="${upTo(count)}">${body}</ForEach>`;

for (const [limit, body] of Object.entries({
  'include depth': '<Include Script="Build.xml"/>',
  'macro depth': '<Macro Name="M"><Expand Name="M"/><Expand Name="M"/></Macro><Expand Name="M"/>',
  nodes: agent(loop('A', 300, loop('B', 300, step('$(A) $(B)')))),
  'elements evaluated': loop('A', 2000, loop('B', 2000, '')),
  'the size of a value': `<Property Name="P" Value="x"/>${loop('A', 64, '<Property Name="P" Value="$(P)$(P)"/>')}`,
  'references between nodes':
    agent(loop('A', 3000, step('$(A)'))) + loop('B', 2000, '<Aggregate Name="All $(B)" Requires="Any"/>'),
  'expanded text': `<Property Name="P" Value="${'x'.repeat(8 << 20)}"/>${loop('A', 200, '<Property Name="Q" Value="$(P)"/>')}`,
  "a script's size": ' '.repeat(16 << 20),
})) {
  test(`the limit on ${limit}`, async (t) => {
    const { exit, diagnostics } = await build(workshop(t, body), '-ListOnly');
    assert.equal(exit, 1);
    assertSome(diagnostics, { code: 'limit-exceeded', message: new RegExp(limit), line: 1, hint: /./ });
  });
}

test('a list that grows by one name at a time does not count as ever more text', async (t) => {
  const grow = loop('A', 100, loop('B', 100, `<Property Name="All" Value="$(All);${'x'.repeat(100)} $(A) $(B)"/>`));
  const box = workshop(t, `<Property Name="All"/>${grow}<Trace Message="$(All:-6)" ReportOnExecution="true"/>`);
  assertFields((await built(box, '-ListOnly')).diagnostics, [{ message: ' 99 99' }]);
});
