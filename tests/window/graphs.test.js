import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exists, sandbox } from '../support/index.js';
import { card, graphNode, row } from './app.js';
import { pressClose } from './desktop.js';
import { openApp } from './harness.js';

const SELECTED = card('Selected node');

/** Opens the app with no engine, and in it a script with this body. */
async function openScript(t, box, body) {
  box.write({ 'build/Build.xml': `<BuildGraph xmlns="http://www.epicgames.com/BuildGraph">\n${body}</BuildGraph>` });
  const app = await openApp(t, box);
  await app.press('Graphs');
  await app.type('Path of a script', box.path('build/Build.xml'));
  await app.press('Open the path');
  return app;
}

test('the sample’s script gets its SDK, passes here, and fails as it would on Horde', async (t) => {
  const app = await openApp(t, sandbox(t));
  await app.press('Try the sample studio');
  await app.sees(row('Android'), /Missing/);
  await app.press('Graphs');
  await app.press('Open the sample script');
  await app.sees(graphNode('Archive Linux'), /Not run/);
  await app.choose('Target', 'Package Android');
  await app.seesNo(graphNode('Archive Linux'));
  assert.equal((await app.texts('[data-wait=requires]')).length, 2);
  await app.press('Install Android');
  await app.sees(card('SDKs'), /^SDKs\s+Android\s+Ready\s+r28b\s*$/);

  await app.choose('Configuration', 'Shipping');
  await app.tick('LogAnError');
  await app.press('Run');
  await app.sees(card('Run'), /3 succeeded.*Check Content logged an error/s);
  await app.click(graphNode('Package Android'));
  await app.sees(SELECTED, /Package Android.*-clientconfig=Shipping/s);

  await app.tick('Horde’s outcomes');
  await app.press('Run');
  await app.sees(card('Run'), /Run failed.*1 failed · 1 succeeded · 1 skipped.*IgnorePatterns/s);
  await app.sees(graphNode('Package Android'), /Skipped/);
  await app.sees(`${SELECTED} .error`, /a texture is missing/);
  await app.press('Log of SampleBuild.xml');
  await app.sees('dialog', /Check Content: failed/);
});

test('a run keeps its secrets, outlives the page, holds up quitting, and is cancelled and resumed', async (t) => {
  const box = sandbox(t);
  const app = await openScript(
    t,
    box,
    `<Option Name="Seconds" DefaultValue="100" Restrict="\\d+" Description="&lt;b&gt;How long&lt;/b&gt;"/>
    <Option Name="ApiToken" DefaultValue="from-the-script" Description=""/>
    <Option Name="Password" DefaultValue="" Description=""/>
    <Agent Name="Here" Type="Any">
      <Node Name="First"><WriteTextFile File="seen.txt" Text="$(ApiToken) $(Password)"/></Node>
      <Node Name="Slow" After="First"><Log Message="using $(Password)"/><Wait Seconds="$(Seconds)"/></Node>
    </Agent>
    <Trigger Name="Publish"><Agent Name="There" Type="Any"><Node Name="Last" Requires="Slow"/></Agent></Trigger>`,
  );
  await app.sees(card('Options'), /<b>How long<\/b>/);
  await app.sees(graphNode('Last'), /Held/);
  await app.type('Password', 'typed-in-app');
  await app.press('Run');
  await app.sees(SELECTED, /Slow.*Running.*using/s);
  assert.doesNotMatch(String(await app.texts('body')), /typed-in-app|from-the-script/);
  assert.equal(box.read('build/seen.txt').trim(), 'from-the-script typed-in-app');

  await app.press('Activity');
  await app.sees(card('Under way'), /Build\.xml.*2 of 3 nodes · Slow/s);
  await pressClose(app);
  await app.answer('Keep working');
  await app.press('Graphs');
  await app.press('Cancel');
  await app.sees(graphNode('Slow'), /Cancelled/);

  await app.enter('Seconds', 'soon');
  await app.sees(card('Script messages'), /soon cannot be the value.*Build\.xml, line 2/s);
  await app.enter('Seconds', '0');
  await app.tick('Trigger Publish');
  await app.tick('Resume');
  await app.press('Run');
  await app.sees(card('Run'), /2 succeeded · 1 up to date/);
});

test('a script is offered again at the next launch', async (t) => {
  const box = sandbox(t);
  const first = await openScript(t, box, '<Agent Name="Here" Type="Any"><Node Name="Only"/></Agent>');
  await first.sees(graphNode('Only'), /Not run/);
  await first.close();

  const second = await openApp(t, box);
  await second.press('Graphs');
  await second.press(`Open ${box.path('build/Build.xml')}`);
  await second.sees(graphNode('Only'), /Not run/);
});

test('ten thousand nodes are listed, and one of them is found and run', async (t) => {
  const box = sandbox(t);
  const hundred = Array.from({ length: 100 }, (_, index) => index).join(';');
  const app = await openScript(
    t,
    box,
    `<Agent Name="Here" Type="Any"><ForEach Name="A" Values="${hundred}"><ForEach Name="B" Values="${hundred}">
      <Node Name="Step $(A)-$(B)"><WriteTextFile File="$(A)-$(B).txt" Text="done"/></Node>
    </ForEach></ForEach></Agent>`,
  );
  await app.sees(card('Nodes'), /10,000 nodes.*Too large to draw.*Step 0-0/s);
  assert.ok((await app.texts('[data-node]')).length < 100);
  await app.browser.$('[role=searchbox]').setValue('99-98');
  await app.click(graphNode('Step 99-98'));
  await app.press('Set as target');
  await app.sees(card('Nodes'), /^1 node/);
  await app.press('Run');
  await app.sees(card('Run'), /1 succeeded/);
  assert.ok(exists(box.path('build/99-98.txt')) && !exists(box.path('build/0-0.txt')));
});
