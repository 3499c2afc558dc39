/** The build fills this in. */
const lazyModules: (() => Promise<unknown>)[] = []

/**
 * Loads the rest of the editor, so that editing goes on if the host of its code goes down.
 * It stops at a failure, since a browser never asks again for a module that failed.
 */
export async function warm(): Promise<void> {
  for (const load of lazyModules) {
    await new Promise((resolve) => (globalThis.requestIdleCallback ?? setTimeout)(resolve))
    await load()
  }
}
