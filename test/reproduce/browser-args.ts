/**
 * Chromium loads two web pages for the address bar of each window, even when it is headless, and they take nearly
 * half of a short run's CPU. This switch replaces Playwright's own, so it repeats the features that Playwright needs.
 */
const DISABLED_FEATURES = [
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxFullPopup',
  'AvoidCorsURLLoaderRestartOnRedirect',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsUpgrades',
  'PaintHolding',
  'ThirdPartyStoragePartitioning',
  'Translate',
];

export const LEAN_ARGS = [`--disable-features=${DISABLED_FEATURES.join()}`];
