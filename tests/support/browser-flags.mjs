import { findProgram } from '../../scripts/setup/programs.mjs'

/** The system's browser, kept from calling home, and allowed to play sound without a click. */
export const launchOptions = {
  executablePath: findProgram('browser'),
  args: [
    '--disable-gpu',
    '--disable-quic',
    '--no-first-run',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--autoplay-policy=no-user-gesture-required',
    '--force-color-profile=srgb',
  ],
}
