// What a user does in the editor, by the names that its controls have for screen readers.
import { join } from 'node:path'
import type { Locator, Page } from 'playwright'
import { waitFor } from './cli.ts'
import { scratchFolder } from './folders.ts'

export function button(scope: Page | Locator, name: string): Locator {
  return scope.getByRole('button', { name, exact: true })
}

export function item(scope: Page | Locator, name: string | RegExp): Locator {
  return scope.locator('mm-item-grid').getByRole('option', { name })
}

export function openMash(page: Page) {
  return page.evaluate('element.toJSON()')
}

export function clipsOf(mash) {
  return mash.tracks.flatMap(({ clips }) => clips)
}

export function untilMash(page: Page, condition: (mash) => unknown) {
  return waitFor(async () => [await openMash(page)].find(condition), `a mash where ${condition}`, 60)
}

export function untilState(scope: Page | Locator, state: string): Promise<void> {
  return scope.locator(`mm-actions [data-state=${state}]`).waitFor({ state: 'attached' })
}

export function errorsOf(page: Page): Promise<string[]> {
  return page.evaluate(`events.filter(({ type }) => type === 'mm-error').map(({ detail }) => detail.message)`)
}

export async function choose(page: Page, control: Locator, files): Promise<void> {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), control.click()])
  await chooser.setFiles(files)
}

export function importFiles(page: Page, files): Promise<void> {
  return choose(page, button(page, 'Import'), files)
}

/** Adds one of the browser's plain colours to the end of the mash. */
export async function addColor(scope: Page | Locator, name: string): Promise<void> {
  const before = await scope.locator('mm-timeline .clip').count()
  await button(scope.locator('mm-browser'), 'Shapes').click()
  await item(scope, new RegExp(`^${name}$`)).dblclick()
  await waitFor(async () => (await scope.locator('mm-timeline .clip').count()) > before, 'a new clip')
}

export async function save(scope: Page | Locator, state = 'saved'): Promise<void> {
  await button(scope, 'Save').click()
  await untilState(scope, state)
}

export async function reload(page: Page): Promise<void> {
  await page.reload()
  await page.waitForFunction(() => 'element' in window)
}

/** Gives the path of the file that a click downloads. */
export async function downloadBy(page: Page, control: Locator): Promise<string> {
  const [download] = await Promise.all([page.waitForEvent('download'), control.click()])
  const file = join(scratchFolder(), download.suggestedFilename())
  await download.saveAs(file)
  return file
}

/** The editor's records of one kind in IndexedDB, without their blobs. */
export function storedRecords(page: Page, kind: string) {
  return page.evaluate(`new Promise((resolve) => {
    indexedDB.open('media-masher').onsuccess = ({ target: { result: database } }) => {
      const store = database.transaction('records').objectStore('records')
      const [keys, values] = [store.getAllKeys(), store.getAll()]
      values.onsuccess = () => {
        database.close()
        resolve(JSON.parse(JSON.stringify(values.result.filter((_, at) => keys.result[at][1] === '${kind}'))))
      }
    }
  })`)
}
