import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MINGW } from '../../scripts/wine.js';
import { assertFields, tool } from '../support/index.js';
import { APPLE, BUILDS, KITS, windows, windowsStudio } from './machine.js';

test("engines come from the launcher's file and the registry, without stale entries", async (t) => {
  const box = await windows(t);
  box.engine('Epic Games/UE_5.8');
  box.engine('source', { version: '5.6.1' });
  const InstallationList = [
    { AppName: 'UE_5.8', InstallLocation: 'D:\\Epic Games\\UE_5.8' },
    { AppName: 'UE_5.1', InstallLocation: 'D:\\gone' },
  ];
  const list = `${box.env.WINEPREFIX}/drive_c/ProgramData/Epic/UnrealEngineLauncher/LauncherInstalled.dat`;
  box.write({ [list]: JSON.stringify({ InstallationList }) });
  await box.register(BUILDS, '{AB-12}', 'D:/source');

  const engines = [
    { id: '5.8', root: 'D:\\Epic Games\\UE_5.8' },
    { id: '{AB-12}', root: 'D:\\source' },
  ];
  assertFields(await box.ok('engines'), { engines });
  box.write({ 'game/Game.uproject': JSON.stringify({ EngineAssociation: '{ab-12}' }) });
  assertFields(await box.json('--project', 'D:\\game\\Game.uproject', 'verify', 'Win64'), { engine: engines[1] });
});

test("the engine's own Windows SDK is preferred to a higher one", async (t) => {
  const box = await windowsStudio(t);
  assertFields(await box.verify('Win64'), { status: 'missing' });
  await box.register(KITS, 'KitsRoot10', 'D:\\Windows Kits\\10');
  for (const [added, status, version] of [
    ['10.0.18362.0', 'too-old', '10.0.18362.0'],
    ['10.0.22621.0', 'valid', '10.0.22621.0'],
    ['10.0.26100.0', 'valid', '10.0.22621.0'],
  ]) {
    box.write({ [`Windows Kits/10/Include/${added}/um/Windows.h`]: '' });
    assertFields(await box.verify('Win64'), { status, installed: { version, path: 'D:\\Windows Kits\\10' } });
  }
});

test("Apple's device support is judged by the version of its DLL", async (t) => {
  const box = await windowsStudio(t);
  assert.equal((await box.verify('IOS')).status, 'missing');
  box.write({ 'cwd/version.rc': '1 VERSIONINFO\nFILEVERSION 1190,100,1,2\nBEGIN\nEND\n' });
  await tool('x86_64-w64-mingw32-windres', ['version.rc', 'version.o'], { cwd: box.cwd });
  await tool(MINGW, ['-shared', '-o', 'MobileDevice.dll', 'version.o'], { cwd: box.cwd });
  await box.register(APPLE, 'MobileDeviceDLL', 'D:\\cwd\\MobileDevice.dll');
  assertFields(await box.verify('IOS'), { status: 'valid', installed: { version: '1190.100.1.2' } });
});
