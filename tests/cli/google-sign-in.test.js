import assert from 'node:assert/strict';
import fs from 'node:fs';
import { describe, test } from 'node:test';
import { driveError, isDownload, isListing, isTokenRequest, READ_ONLY_SCOPE } from '../doubles/index.js';
import {
  assertFields,
  assertSome,
  complaints,
  driveStudio,
  filesHolding,
  installPayload,
  kit,
  payload,
  signedOutStudio,
  until,
} from '../support/index.js';

const KIT = payload();
const OFFER = kit('fileexpansion:$(Remote)/kit-$[Ver].zip', { Version: '$(Ver)' });
const consentPages = (google) => google.requests.filter(({ path }) => path === '/auth');
const shownAccounts = async (box) => JSON.stringify(await box.ok('accounts'));

async function offering(t, open = signedOutStudio) {
  const made = await open(t, OFFER);
  made.put({ 'kit-1.zip': KIT.zip });
  return made;
}

describe('signing in', { concurrency: 2 }, () => {
  test('listing asks for a sign-in, and opens no browser', async (t) => {
    const { box, google } = await offering(t);
    assertSome(complaints(await box.json('list')), { code: 'google-signed-out', hint: /turnkey login google/ });
    assertFields(await box.fails('install', 'DevKit'), { hint: /turnkey login google/ });
    assert.deepEqual(google.requests, []);
  });

  test('the browser is asked for read-only access, and the account is shown', async (t) => {
    const { box, google } = await offering(t);
    assertFields(await box.run('login', 'google'), { status: 0, stdout: /user@studio\.test/ });
    await until(() => google.browsed().length > 0);
    assertFields(google.browsed(), [{ status: 200, page: /back to Turnkey/ }]);
    assert.match(await shownAccounts(box), /user@studio\.test/);
    await installPayload(box, KIT);

    google.oauth.email = 'other@studio.test';
    await box.ok('login', 'google');
    assert.match(await shownAccounts(box), /other@studio\.test/);
    const [first, second] = consentPages(google).map(({ query }) => query);
    assert.equal(first.scope, READ_ONLY_SCOPE);
    for (const fresh of ['state', 'code_challenge']) assert.notEqual(first[fresh], second[fresh]);
  });

  test('--no-browser prints the address, and an answer with another state is ignored', async (t) => {
    const { box, google } = await offering(t);
    const { child, done, printed } = box.spawn('login', 'google', '--no-browser');
    let shown = '';
    child.stderr.on('data', (text) => (shown += text));
    await printed(/\/auth\?\S+\s/);
    assert.deepEqual(google.requests, []);
    const browse = () => box.start(box.env.BROWSER, [shown.match(/http\S+\/auth\?\S+/)[0]]).done;

    google.oauth.consent = 'forge';
    await browse();
    assert.deepEqual(google.requests.filter(isTokenRequest), []);
    google.oauth.consent = 'allow';
    await browse();
    assertFields(await done, { status: 0 });
  });

  for (const [consent, words] of [
    ['access_denied', /refused|declined|denied/],
    ['admin_policy_enforced', /administrator/],
    ['untick', /tick|read/],
    ['ignore', /time|within/],
  ]) {
    test(`the answer "${consent}" ends with its reason, and nobody signed in`, async (t) => {
      const { box, google } = await offering(t);
      google.oauth.consent = consent;
      if (consent === 'ignore') box.env.User_SignInSeconds = '1';
      assert.match(JSON.stringify(await box.fails('login', 'google')), words);
      assert.deepEqual(filesHolding(box, google.oauth.secrets), []);
      await until(() => google.browsed().length > 0);
    });
  }

  test('Ctrl+C ends the wait', async (t) => {
    const { box, google } = await offering(t);
    google.oauth.consent = 'ignore';
    const { child, done } = box.spawn('login', 'google');
    await until(() => google.browsed().length > 0);
    child.kill('SIGINT');
    assertFields(await done, { status: 130 });
  });

  test("each fault in the studio's client file is explained", async (t) => {
    const { box, google } = await offering(t);
    const { installed } = google.oauth.clientJson();
    for (const [content, words] of [
      [JSON.stringify({ web: installed }), /Desktop/],
      [JSON.stringify({ installed: { ...installed, client_secret: 'outdated' } }), /invalid_client/],
      ['<html>', /client\.json/],
    ]) {
      fs.writeFileSync(google.clientFile, content);
      assert.match(JSON.stringify(await box.fails('login', 'google')), words);
    }
    delete box.env.Studio_GoogleDriveCredentials;
    assert.match(JSON.stringify(await box.fails('login', 'google')), /Studio_GoogleDriveCredentials/);
  });
});

describe('staying signed in', { concurrency: 2 }, () => {
  test('the grant outlives refreshes, whose answers do not repeat it', async (t) => {
    const { box, google } = await offering(t, driveStudio);
    for (let run = 0; run < 3; run++) {
      google.oauth.expireAccessTokens();
      assert.deepEqual(complaints(await box.ok('list')), []);
    }
    assertFields(google.requests.filter(isTokenRequest), [{ status: 200 }, { status: 200 }, { status: 200 }]);
  });

  test('a token server that fails for a moment signs nobody out', async (t) => {
    const { box, google } = await offering(t, driveStudio);
    google.inject(isTokenRequest, { status: 503, body: 'Service Unavailable' });
    await installPayload(box, KIT);
  });

  test('a revoked grant is tried once, and asks for a new sign-in', async (t) => {
    const { box, google } = await offering(t, driveStudio);
    google.oauth.revoke();
    assertSome(complaints(await box.json('list')), { message: /expired/, hint: /turnkey login google/ });
    assertFields(google.requests.filter(isTokenRequest), [{ status: 400 }]);
    assert.deepEqual(consentPages(google), []);
    await box.ok('login', 'google');
    await installPayload(box, KIT);
  });

  test('a token that Drive keeps rejecting is refreshed once, and then asks for a sign-in', async (t) => {
    const { box, google } = await offering(t, driveStudio);
    google.inject(isListing, { ...driveError('authError'), times: Infinity });
    assertSome(complaints(await box.json('list')), { hint: /turnkey login google/ });
    assert.equal(google.requests.filter(isListing).length, 2);
  });

  test('with no keychain, the token is in a file for its owner only, until signing out', async (t) => {
    const { box, google } = await offering(t, driveStudio);
    const files = filesHolding(box, google.oauth.secrets);
    assert.deepEqual(
      files.map((name) => fs.statSync(box.path(name)).mode & 0o777),
      [0o600],
    );
    await box.ok('logout', 'google');
    assert.deepEqual(filesHolding(box, google.oauth.secrets), []);
    assert.deepEqual(google.requests, [], 'revoking would sign out every other machine');
    assert.doesNotMatch(await shownAccounts(box), /user@studio\.test/);
    assertSome(complaints(await box.json('list')), { code: 'google-signed-out' });
  });

  test('no output, log or cache holds a secret', async (t) => {
    const { box, google } = await offering(t);
    box.env.RUST_LOG = 'trace';
    const runs = [await box.run('-v', 'login', 'google')];
    google.inject(isDownload, driveError('forbidden'));
    for (const command of ['install DevKit', 'install DevKit', 'accounts', 'settings', 'check', 'logout google'])
      runs.push(await box.run('-v', ...command.split(' ')));
    box.env.TURNKEY_GOOGLE_KEY = google.keyFile();
    runs.push(await box.run('-v', 'list'));
    assert.deepEqual(
      runs.map(({ status }) => status),
      [0, 1, 0, 0, 0, 0, 0, 0],
    );
    assert.deepEqual(
      google.oauth.secrets.filter((secret) => JSON.stringify(runs).includes(secret)),
      [],
    );
    assert.deepEqual(filesHolding(box, google.oauth.secrets), []);
  });
});

describe('service accounts', { concurrency: 2 }, () => {
  for (const variable of ['TURNKEY_GOOGLE_KEY', 'Studio_GoogleDriveCredentials']) {
    test(`a key in ${variable} needs no sign-in, and nothing is stored`, async (t) => {
      const { box, google } = await offering(t);
      box.env[variable] = google.keyFile();
      google.inject(isDownload, { before: () => google.oauth.expireAccessTokens() });
      await installPayload(box, KIT);
      assert.match(await shownAccounts(box), /agent@project\.example\.test/);
      assert.deepEqual(consentPages(google), []);
      assert.deepEqual(filesHolding(box, google.oauth.secrets), []);
    });
  }

  test('a key that Google rejects is not cured by signing in', async (t) => {
    const { box, google } = await offering(t);
    box.env.TURNKEY_GOOGLE_KEY = google.keyFile({ client_email: 'deleted@project.example.test' });
    const [problem] = complaints(await box.json('list'));
    assert.match(JSON.stringify(problem), /key/);
    assert.doesNotMatch(problem.hint, /login google/);
  });
});
