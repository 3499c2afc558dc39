// Points on the timeline, and real pointer input between them.
import assert from 'node:assert/strict'
import type { Locator, Page } from 'playwright'
import { layout } from '../../lib/edit/testing/mashes.ts'
import { waitFor } from './cli.ts'
import { openMash } from './user.ts'

export interface Spot {
  x: number
  y: number
}

export const clip = (page: Page, id: string) => page.locator(`mm-tracks .clip[data-clip="${id}"]`)

export const grip = (page: Page, id: string, name: string) =>
  page.locator(`mm-tracks [data-clip="${id}"] [data-grip=${name}]`)

export async function centre(locator: Locator): Promise<Spot> {
  await locator.waitFor()
  const { x, y, width, height } = await locator.boundingBox()
  return { x: x + width / 2, y: y + height / 2 }
}

export function pixelsPerFrame(page: Page): Promise<number> {
  return page.locator('mm-tracks').evaluate((tracks) => tracks.scale)
}

/** The middle of a track at a frame, or of the ruler when no track is given. */
export async function spotAt(page: Page, frame: number, track?: number): Promise<Spot> {
  const { x } = await page.locator('mm-tracks .lanes').boundingBox()
  const { y } = await centre(
    page.locator(track === undefined ? 'mm-tracks .ruler' : `.head[data-track="${track}"]`),
  )
  return { x: x + frame * (await pixelsPerFrame(page)), y }
}

/** `meanwhile` runs before the button comes up. */
export async function drag(page: Page, from: Spot, to: Spot, meanwhile?: () => unknown) {
  await page.mouse.move(from.x, from.y)
  await page.mouse.down()
  await page.mouse.move(to.x, to.y, { steps: 3 })
  await meanwhile?.()
  await page.mouse.up()
}

export async function dragBy(
  page: Page,
  locator: Locator,
  frames: number,
  down = 0,
  meanwhile?: () => unknown,
) {
  const from = await centre(locator)
  await drag(page, from, { x: from.x + frames * (await pixelsPerFrame(page)), y: from.y + down }, meanwhile)
}

/** Waits for a value, and fails with the difference if it never comes. */
export async function eventually(read: () => unknown, expected: unknown) {
  let last: unknown
  const matches = async () => JSON.stringify((last = await read())) === JSON.stringify(expected)
  await waitFor(matches, 'a value', 20).catch(() => assert.deepEqual(last, expected))
}

/** Each track from the bottom up, as `a 0-20, b 20-50` in frames. */
export function expectTracks(page: Page, ...expected: string[]) {
  return eventually(async () => layout(await openMash(page)), expected)
}
