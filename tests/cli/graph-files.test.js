import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import {
  agent,
  assertFields,
  build,
  built,
  contents,
  executable,
  exists,
  logged,
  named,
  snapshot,
  step,
  steps,
  symlink,
  tool,
  workshop,
  zipBytes,
} from '../support/index.js';

const TREE = named('in/a.txt', 'in/B.TXT', 'in/tool', 'in/sub/c.txt', 'in/sub/deep/d.pdb');
const isExecutable = (box, name) => (fs.statSync(box.path('cwd', name)).mode & 0o100) !== 0;

/** Runs each of [task, what its error says] as a node of its own; none may change a file. */
async function assertRefused(t, tree, cases) {
  const box = workshop(t, steps(Object.fromEntries(cases.map(([task], index) => [`N${index}`, task]))), tree);
  box.write({ 'home/keep.txt': '' });
  const before = box.state();
  const { results } = await build(box, '-Target=Any', '-HordeOutcomes');
  assertFields(
    results,
    cases.map(([, message]) => ({ outcome: 'failed', error: { message } })),
  );
  assert.deepEqual(box.state(), before);
}

test('file specs and filters', async (t) => {
  const cases = [
    ['Files="in/*.txt"', 'in/B.TXT in/a.txt'],
    ['Files="IN\\...\\?.txt"', 'in/B.TXT in/a.txt in/sub/c.txt'],
    ['Files="in/sub/"', 'in/sub/c.txt in/sub/deep/d.pdb'],
    ['Files="in/*."', 'in/tool'],
    ['Files="in/s...pdb"', 'in/sub/deep/d.pdb'],
    ['Files="$(RootDir)/in/....pdb; gone.txt ;;none/..."', 'gone.txt in/sub/deep/d.pdb'],
    ['Files="in/a.*;-in/a.txt"', '-in/a.txt in/a.txt'],
    ['Files="in/..." Filter="*.txt" Except="b.*"', 'in/a.txt in/sub/c.txt'],
    ['Files="..." BaseDir="in" Filter="sub/*;.../deep/..."', 'in/sub/c.txt in/sub/deep/d.pdb'],
    ['Files="in/..." Filter="#Some;tool"', 'in/a.txt in/tool'],
    ['Files="in/*" Except="#Some"', 'in/B.TXT in/tool'],
    ['Files="#Some;#Empty" FileLists="list.txt"', 'in/a.txt in/tool'],
  ];
  const nodes = cases.map(([attributes], index) => [
    `N${index}`,
    `<Tag Files="in/a.txt" With="#Some"/><Tag ${attributes} With="#Found;#Too"/><Log Files="#Too"/>`,
  ]);
  const tree = { ...TREE, 'in/link.txt': symlink('a.txt'), 'list.txt': '\ufeffin\\tool\r\n\r\n' };
  const { said } = await built(workshop(t, steps(Object.fromEntries(nodes)), tree), '-Target=Any');
  assert.deepEqual(
    cases.map(([attributes], index) => [attributes, logged(said[`N${index}`]).join(' ')]),
    cases,
  );
});

test('a node sees the tags that it requires, and a named node brings its inputs too', async (t) => {
  const make = `<WriteTextFile File="a" Tag="#Out;#Local"/><WriteTextFile File="b"/><WriteTextFile File="gone"/>
    <Delete Files="gone"/><Copy From="a" To="c" TagInDefaultSet="false"/>`;
  const box = workshop(
    t,
    agent(`${step('Make', make, 'Produces="#Out"')}
      ${step('ByTag', '<Log Files="#Out;#Local"/>', 'Requires="#Out"')}
      ${step('ByName', '<Log Files="#Make"/>', 'Requires="Make"')}
      ${step('Indirect', '<Log Files="#Out"/>', 'Requires="ByTag"')}
      ${step('OtherCase', '<Log Files="#out"/>', 'Requires="Make"')}
      ${step('Undeclared', '<Log Files="#Out"/>')}
      ${step('Writer', '<Tag Files="b" With="#Out"/>', 'Requires="Make"')}`),
  );
  const { said, results } = await built(box, '-Target=Any');
  const seen = ['ByTag', 'ByName', 'Indirect', 'OtherCase', 'Undeclared'].map((node) => logged(said[node]));
  assert.deepEqual(seen, [['a'], ['a', 'b'], ['a'], [], []]);
  assertFields(results.slice(4), [{ errors: 0, warnings: 1 }, { errors: 1 }, { errors: 1 }]);
});

test('Copy maps files in each of its forms', async (t) => {
  const tasks = `<Copy From="in/a.txt" To="out/one/renamed"/><Copy From="in/a.txt" To="out/into/"/>
    <Copy From="in/*.txt" To="out/flat" Exclude="b.*"/><Copy From="in/a.*" To="out/slash/"/>
    <Copy From="in/sub/.../*.pdb" To="out/mapped/.../x-*.sym" Tag="#Copies"/><Log Files="#Copies"/>
    <Tag Files="in/sub/c.txt" With="#C"/><Copy Files="#C;tool" From="in" To="out/listed"/>
    <Copy From="in/sub/" To="out/kept" Overwrite="false"/><Copy From="in/a.txt" To="out/replaced"/>
    <Copy From="none/..." To="out/none"/><Copy From="locked" To="out/locked"/>`;
  const locked = { content: 'locked', mode: 0o555 };
  const tree = { ...TREE, locked, 'out/kept/c.txt': 'old', 'out/replaced': { content: 'old', mode: 0o444 } };
  const box = workshop(t, steps({ A: tasks }), tree);
  assert.deepEqual(logged((await built(box, '-Target=A')).said.A), ['out/mapped/deep/x-d.sym']);
  assert.deepEqual(contents(box, 'out'), {
    'one/renamed': 'in/a.txt',
    'into/a.txt': 'in/a.txt',
    'flat/a.txt': 'in/a.txt',
    'slash/a.txt': 'in/a.txt',
    'mapped/deep/x-d.sym': 'in/sub/deep/d.pdb',
    'listed/sub/c.txt': 'in/sub/c.txt',
    'listed/tool': 'in/tool',
    'kept/c.txt': 'old',
    'kept/deep/d.pdb': 'in/sub/deep/d.pdb',
    replaced: 'in/a.txt',
    locked: 'locked',
  });
  assert.equal(fs.statSync(box.path('cwd/out/locked')).mode & 0o777, 0o755);
});

test('Move, Rename and Delete', async (t) => {
  const tasks = `<Move From="w/move/..." To="w/moved" Tag="#Moved"/><Move From="w/new" To="w/old" Overwrite="true"/>
    <Rename Files="w/name/*.txt" To="*.md" Tag="#Moved"/><Rename Files="w/name/....log" To="*.old"/>
    <Rename Files="#Moved" From="?.md" To="doc-?.md"/><Rename Files="w/name/one" To="two"/>
    <Delete Files="w/pruned/...;w/absent" Directories="w/folder;w/linked" Verbose="true"/>
    <Delete Files="w/left/*" DeleteEmptyDirectories="false"/><Delete Files="w/moved"/>`;
  const box = workshop(t, steps({ A: tasks }), {
    ...named('w/move/a', 'w/move/b', 'w/moved/b', 'w/new', 'w/old', 'w/name/x.txt', 'w/name/sub/y.log', 'w/name/one'),
    ...named('w/pruned/deep/a', 'w/folder/deep/a', 'w/left/a', 'precious/a'),
    'w/linked': symlink('../precious'),
  });
  const { said, results } = await built(box, '-Target=A');
  assert.deepEqual(contents(box, 'w'), {
    'moved/a': 'w/move/a',
    'move/b': 'w/move/b',
    'moved/b': 'w/moved/b',
    old: 'w/new',
    'name/doc-x.md': 'w/name/x.txt',
    'name/sub/y.old': 'w/name/sub/y.log',
    'name/two': 'w/name/one',
  });
  const left = ['w/pruned', 'w/folder', 'w/left', 'precious/a'].filter((name) => exists(box.cwd, name));
  assert.deepEqual(left, ['w/left', 'precious/a']);
  assert.ok(said.A.includes('Deleted @/w/pruned/deep/a'));
  assert.equal(results[0].warnings, 1, 'a folder is not a file that can be deleted');
});

test('a transfer that cannot be done whole touches nothing', (t) =>
  assertRefused(t, TREE, [
    ['<Copy From="gone.txt" To="out"/>', /Build\.xml\(1\): <Copy>: .*gone\.txt/],
    ['<Copy From="in" To="out"/>', /no file/],
    ['<Copy From="none/..." To="out" ErrorIfNotFound="true"/>', /no file matches/],
    ['<Move From="none/..." To="out" ErrorIfNotFound=""/>', /no file matches/],
    ['<Copy Files="a.txt;gone.txt" From="in" To="out"/>', /gone\.txt/],
    ['<Copy Files="../a.txt" From="in/sub" To="out"/>', /not below/],
    ['<Copy From="in/.../*.txt" To="out/*.txt"/>', /wildcards/],
    ['<Move From="in/..." To="in"/>', /both a source and a destination/],
    ['<Rename Files="in/*.txt" To="same.txt"/>', /would both become/],
    ['<Rename Files="in/*.txt" To="a.txt"/>', /would both become/],
    ['<Rename Files="in/*.txt" To="out/*.txt"/>', /cannot be renamed/],
    ['<Tag Files="in/..." With="Plain"/>', /not a tag/],
    ['<Zip FromDir="none" ZipFile="out.zip"/>', /none/],
    ['<Zip FromDir="in" Files="a.txt;gone.txt" ZipFile="out.zip"/>', /gone\.txt/],
  ]));

test('an empty property cannot make Delete or Move empty the root or the home folder', (t) =>
  assertRefused(
    t,
    { ...TREE, up: symlink('..') },
    [
      '<Delete Directories="$(RootDir)/$(Unset)"/>',
      '<Delete Files="in/a.txt" Directories=".."/>',
      '<Delete Directories="../home"/>',
      '<Delete Directories="up/cwd"/>',
      '<Delete Files="$(RootDir)/$(Unset)/..."/>',
      '<Delete Files="../home/.../*.*"/>',
      '<Move From="../home/$(Unset)/..." To="../elsewhere"/>',
    ].map((task) => [task, /would empty/]),
  ));

test('Zip writes what unzip reads, and Unzip reads it back', async (t) => {
  const tasks = `<Zip FromDir="in" ZipFile="in/all.zip" ExecutableFiles="tool" Tag="#Zips"/>
    <Zip FromDir="in" Files="sub/*" ZipFile="some.zip" SkipDefaultTag="true"/>
    <Unzip ZipFile="#Zips" ToDir="all"/><Unzip ZipFile="some.z*" ToDir="kept" OverwriteFiles="false"/>
    <Unzip ZipFile="some.zip" ToDir="replaced" Tag="#Unzipped"/><Log Files="#Unzipped"/>`;
  const more = { 'in/é run.sh': executable(''), 'in/all.zip': 'stale' };
  const box = workshop(t, steps({ A: tasks }), { ...TREE, ...more, ...named('kept/sub/c.txt', 'replaced/sub/c.txt') });
  assert.deepEqual(logged((await built(box, '-Target=A')).said.A), ['replaced/sub/c.txt']);
  await tool('unzip', ['-tq', box.path('cwd/in/all.zip')]);
  fs.rmSync(box.path('cwd/in/all.zip'));
  assert.deepEqual(contents(box, 'all'), contents(box, 'in'));
  assert.deepEqual(
    ['all/tool', 'all/é run.sh', 'all/a.txt'].map((name) => isExecutable(box, name)),
    [true, true, false],
  );
  assert.deepEqual(
    [box.read('cwd/kept/sub/c.txt'), box.read('cwd/replaced/sub/c.txt')],
    ['kept/sub/c.txt', 'in/sub/c.txt'],
  );
});

test('a zip that is damaged, or leads out of its folder, places no file', async (t) => {
  const tree = {
    'cut.zip': zipBytes({ a: 'a', b: 'b' }).subarray(0, 60),
    'up.zip': zipBytes({ a: 'a', '../b': 'b' }),
    'through.zip': zipBytes({ a: 'a', 'link/b': 'b' }),
    'out/link': symlink('../../home'),
  };
  const names = ['cut.zip', 'up.zip', 'through.zip'];
  await assertRefused(
    t,
    tree,
    names.map((name) => [`<Unzip ZipFile="${name}" ToDir="out"/>`, new RegExp(name)]),
  );
});

test('WriteTextFile and Log', async (t) => {
  const tasks = `<WriteTextFile File="new/list.txt" Text="first" Files="in/*.txt"/>
    <WriteTextFile File="new/list.txt" Text="last" Append="true" Tag="#List"/><Wait Seconds="0"/>
    <Log Message="Listing" Files="#List" IncludeContents="true"/>`;
  const box = workshop(t, steps({ A: tasks }), TREE);
  const { said } = await built(box, '-Target=A');
  assert.deepEqual(said.A, ['Listing', '  @/new/list.txt', 'first', '@/in/B.TXT', '@/in/a.txt', 'last']);
  assert.deepEqual(Object.keys(snapshot(box.path('cwd/new'))), ['list.txt']);
});
