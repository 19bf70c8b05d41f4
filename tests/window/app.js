// The window as a person meets it: things are found by their words and roles.
/* global document, MutationObserver, window */

export const row = (platform) => `[data-platform="${platform}"]`;
export const device = (id) => `[data-device$="@${id}"]`;
export const card = (title) => `section[aria-label="${title}"]`;
export const manifestRow = (name) => `[data-manifest$="${name}"]`;
export const graphNode = (name) => `[data-node="${name}"]`;
export const pack = (name) => `[data-pack="${name}"]`;
export const PACKAGES = '[aria-label="Packages"]';

export class App {
  constructor(browser, display, close) {
    this.browser = browser;
    this.display = display;
    this.close = close;
  }

  /** Clicks the button with this label, or else whose text starts with it, as soon as there is one. */
  async press(name, within = '') {
    const named = `@aria-label="${name}" or @title="${name}" or starts-with(normalize-space(), "${name}")`;
    await this.click(`${within}//button[not(@disabled)][${named}]`);
  }

  /** `press`, where the page behind the dialog has a button of the same name. */
  answer(name) {
    return this.press(name, '//dialog');
  }

  async type(label, text) {
    await this.field(label).waitForExist();
    await this.field(label).setValue(text);
  }

  /** Types over a field's text, and presses Enter. */
  async enter(label, text) {
    await this.field(label).click();
    await this.browser.keys(['Control', 'a']);
    await this.field(label).addValue(`${text}\uE007`);
  }

  /** Picks from the drop-down list with this label. */
  choose(label, choice) {
    return this.click(`//select[@id=//label[.="${label}"]/@for]//option[.="${choice}"]`);
  }

  /** Clicks the checkbox whose label starts with this. */
  tick(label) {
    return this.click(`//label[starts-with(normalize-space(), "${label}")]//input[not(@disabled)]`);
  }

  field(label) {
    return this.browser.$(`//label[normalize-space()="${label}"]//input`);
  }

  async select(platform) {
    await this.click(`${row(platform)} [aria-pressed]`);
  }

  async click(selector) {
    await this.browser.$(selector).waitForExist();
    await this.browser.$(selector).click();
  }

  /** The visible text of each element that matches. */
  texts(selector) {
    return this.browser.execute((css) => [...document.querySelectorAll(css)].map((it) => it.innerText), selector);
  }

  /** Waits until an element that matches `selector` shows `pattern`. */
  async sees(selector, pattern) {
    try {
      await this.browser.waitUntil(async () => (await this.texts(selector)).some((text) => pattern.test(text)));
    } catch (cause) {
      throw new Error(`${selector} never showed ${pattern}. The window says:\n${await this.texts('body')}`, { cause });
    }
  }

  async seesNo(selector) {
    await this.browser.$(selector).waitForExist({ reverse: true });
  }

  /** Notes all that an element says while it holds a progress bar, however briefly. Returns a reader of the notes. */
  async watchProgress(selector) {
    await this.browser.execute((css) => {
      const element = document.querySelector(css);
      window.progressSeen = [];
      new MutationObserver(() => {
        if (element.querySelector('[role=progressbar]')) window.progressSeen.push(element.innerText);
      }).observe(element, { subtree: true, childList: true, characterData: true });
    }, selector);
    return async () => (await this.browser.execute(() => window.progressSeen)).join('\n');
  }
}
