import assert from 'node:assert/strict';
import { test } from 'node:test';
import { driveStudio, entry, ndk, signedOutStudio, until, zipBytes } from '../support/index.js';
import { card, PACKAGES, row } from './app.js';
import { openApp, register } from './harness.js';

const GOOGLE = card('Google Drive');

async function offering(t, make = signedOutStudio) {
  const made = await make(t, entry({ Version: '$(Ver)', Source: 'fileexpansion:$(Remote)/ndk-$[Ver].zip' }));
  made.put({ 'ndk-r27c.zip': zipBytes(ndk()) });
  made.box.env.TURNKEY_P4 = made.box.path('no-p4');
  register(made.box, 'ue');
  return made;
}

test('signing in brings the packages on Drive, and one installs', async (t) => {
  const { box, google } = await offering(t);
  const app = await openApp(t, box);
  await app.sees('main', /not signed in to Google Drive/);
  await app.sees('nav', /Sources\s+1/);
  assert.doesNotMatch(String(await app.texts('main')), /turnkey login/);
  assert.deepEqual(google.browsed(), []);

  await app.press('Sign in with Google');
  await app.sees(PACKAGES, /r27c.*Drive/s);
  await app.sees('aside', /Sources\s+Settings\s+user@studio\.test/);
  await app.press('Install Android');
  await app.sees(row('Android'), /Ready/);

  await app.press('Google Drive: user@studio.test');
  await app.sees(GOOGLE, /Signed in.*user@studio\.test/s);
  await app.press('Sign out');
  await app.sees(GOOGLE, /Signed out/);
  assert.doesNotMatch(String(await app.texts('aside')), /user@studio/);
});

test('a sign-in can be cancelled or refused, and finished from the address shown', async (t) => {
  const { box, google } = await offering(t);
  const app = await openApp(t, box);
  const address = () => app.field('Sign-in address').getValue();
  await app.press('Sources');

  google.oauth.consent = 'ignore';
  await app.press('Sign in with Google');
  await until(() => google.browsed().length === 1);
  await app.sees('dialog', /Waiting for you/);
  const listener = new URL(await address()).searchParams.get('redirect_uri');
  await app.answer('Cancel');
  await app.seesNo('dialog');
  await app.browser.waitUntil(() =>
    fetch(listener).then(
      () => false,
      () => true,
    ),
  );

  google.oauth.consent = 'access_denied';
  await app.press('Sign in with Google');
  await app.sees('dialog [role=alert]', /refused/);

  google.oauth.consent = 'ignore';
  await app.answer('Sign in again');
  await until(() => google.browsed().length === 3);
  await app.answer('Copy');
  await app.sees('dialog', /Copied/);
  google.oauth.consent = 'allow';
  await box.start(box.env.BROWSER, [await address()]).done;
  await app.sees(GOOGLE, /Signed in/);
  await app.seesNo('dialog');
});

test('a sign-in that nobody finishes times out', async (t) => {
  const { box, google } = await offering(t);
  box.env.User_SignInSeconds = '0.5';
  google.oauth.consent = 'ignore';
  const app = await openApp(t, box);
  await app.press('Sign in with Google');
  await app.sees('dialog', /not finished in time.*Sign in again/s);
});

test('an install that meets a revoked sign-in goes on after a new one', async (t) => {
  const { box, google } = await offering(t, driveStudio);
  const app = await openApp(t, box);
  await app.sees(PACKAGES, /r27c/);
  google.oauth.revoke();

  await app.press('Install Android');
  await app.sees(row('Android'), /Install failed/);
  await app.press('Sign in with Google', '//*[@role="alert"]');
  await app.sees(row('Android'), /Ready/);
});

test('a service account is shown as one, with nothing to sign in to', async (t) => {
  const { box, google } = await offering(t);
  box.env.TURNKEY_GOOGLE_KEY = google.keyFile();
  const app = await openApp(t, box);
  await app.sees(PACKAGES, /r27c/);
  await app.press('Sources');
  await app.sees(GOOGLE, /Service account.*agent@/s);
  assert.deepEqual(await app.texts(`${GOOGLE} button`), []);
});
