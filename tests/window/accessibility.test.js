/* global axe, document */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import axeCore from 'axe-core';
import { consoleStudio, entry, manifest, sandbox } from '../support/index.js';
import { card, device, graphNode, row } from './app.js';
import { resize } from './desktop.js';
import { openApp, register } from './harness.js';

/** What axe finds serious, and whether the page has to be scrolled sideways. */
function faults({ browser }) {
  return browser.executeAsync((done) => {
    const { scrollWidth, clientWidth } = document.querySelector('.page');
    axe.run({ resultTypes: ['violations'], preload: false }).then(({ violations }) => {
      const serious = violations.filter((it) => ['serious', 'critical'].includes(it.impact));
      const found = serious.flatMap(({ id, nodes }) =>
        nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
      );
      done(scrollWidth > clientWidth ? [...found, 'it is too wide'] : found);
    });
  });
}

test('every page fits 900 × 600 and has no serious finding, light or dark', async (t) => {
  const app = await openApp(t, sandbox(t));
  await app.sees('h1', /No Unreal Engine found/);
  await resize(app, 900, 600);
  await app.browser.execute(axeCore.source);
  const found = await faults(app);
  await app.press('Try the sample studio');
  await app.press('Install Android');
  await app.sees(row('Android'), /Ready/);

  await app.press('Library');
  await app.press('Lock');
  await app.sees(card('Lock file'), /In sync/);
  await app.press('Graphs');
  await app.press('Open the sample script');
  await app.tick('LogAnError');
  await app.tick('Horde’s outcomes');
  await app.press('Run');
  await app.sees(card('Run'), /Run failed/);

  for (const theme of ['Light', 'Dark']) {
    await app.press('Settings');
    await app.press(theme);
    for (const [page, selector, words] of [
      ['Platforms', 'h3', /packages/],
      ['Devices', device('SIM-1'), /Update/],
      ['Library', '.page', /Active.*Not fetched/s],
      ['Graphs', graphNode('Check Content'), /Failed/],
      ['Activity', card('Finished'), /Installed/],
      ['Sources', card('Manifests'), /Read/],
      ['Settings', card('Variables'), /EngineDir/],
    ]) {
      await app.press(page);
      await app.sees(selector, words);
      found.push(...(await faults(app)).map((fault) => `${page}, ${theme}: ${fault}`));
    }
  }
  await app.press('Devices');
  await app.press('Install build on Desk kit');
  await app.sees('dialog', /SampleGame\.pkg/);
  found.push(...(await faults(app)));
  assert.deepEqual(found, []);
});

test('a kit is flashed by keyboard alone', async (t) => {
  const app = await openApp(t, sandbox(t));
  const activate = async (name) => {
    const focused = () =>
      app.browser.execute(() => document.activeElement.ariaLabel ?? document.activeElement.innerText);
    await app.browser.waitUntil(async () => (await focused()).trim() === name || void (await app.browser.keys('Tab')));
    await app.browser.keys('Enter');
  };
  await activate('Try the sample studio');
  await app.sees(row('Android'), /Missing/);
  await app.browser.keys(['Control', '2']);
  await activate('Update Desk kit');
  await activate('Flash');
  await app.sees(device('SIM-1'), /Ready/);
});

test('long names in other scripts, and failures, stay readable in the smallest window', async (t) => {
  const name = '開発キット-مجموعة-Набор-'.repeat(4);
  const { box, offer } = consoleStudio(t, { [name.slice(0, 40)]: { type: 'Dev', version: 'FW1.0', faulty: true } });
  offer({ 'FW2.9': 'Dev' });
  box.write({ 'share/more.xml': manifest(entry({ Name: name })) });
  for (const source of [box.path('share/more.xml'), '$(Nowhere)/a.xml']) await box.ok('sources', 'add', source);
  register(box, 'ue');
  const app = await openApp(t, box);
  await app.press('Install Android');
  await resize(app, 900, 600);
  await app.browser.execute(axeCore.source);
  const check = async (selector, words) => {
    await app.sees(selector, words);
    assert.deepEqual(await faults(app), []);
    assert.doesNotMatch(String(await app.texts('body')), /turnkey [a-z]+|--[a-z]+/);
  };

  await check(row('Android'), /Install failed/);
  await app.press('Devices');
  await app.press('Update');
  await check('dialog', /開発キット.*FW2\.9/s);
  await app.answer('Flash');
  await check('[role=alert]', /worn out/);
  await app.press('Activity');
  await check(card('Finished'), /Flash failed.*Install failed/s);
  await app.press('Sources');
  await check(card('Manifests'), /Nowhere/);
});
