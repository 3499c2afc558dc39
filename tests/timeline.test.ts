import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { after, before, describe, it } from 'node:test'
import { waitFor } from './support/cli.ts'
import { scratchFolder } from './support/folders.ts'
import { makeNumberedVideo } from './support/media.ts'
import { launchBrowser, openEditor, startHost } from './support/page.ts'
import {
  centre,
  clip,
  drag,
  dragBy,
  eventually,
  expectTracks,
  grip,
  pixelsPerFrame,
  spotAt,
} from './support/timeline.ts'
import { button, choose, clipsOf, errorsOf, item, openMash } from './support/user.ts'

const folder = scratchFolder()
const videoFile = makeNumberedVideo(join(folder, 'count.mp4'), { rate: '10', seconds: 10, clicks: [4] })
const [browser, host] = await Promise.all([launchBrowser(), startHost({ folder })])
const settings = { attributes: 'local', head: '<style>media-masher { --pad-panel-pix: 4px }</style>' }
const page = await openEditor(browser, host, settings, {
  viewport: { width: 1280, height: 900 },
  hasTouch: true,
})
const { keyboard, mouse } = page
after(() => Promise.all([browser.close(), host.close()]))

const shot = (id: string, more = {}) => ({
  id,
  label: id,
  duration: 2,
  content: { src: 'count.mp4', trim: 3 },
  ...more,
})
const title = { id: 't', start: 1, duration: 2, container: { type: 'text', text: 'Hello' } }
const dense = { dense: true, clips: [shot('a'), shot('b'), shot('c')] }
const sparse = { clips: [shot('a'), shot('b'), shot('c', { start: 7 })] }

async function load(...tracks) {
  await page.evaluate((mash) => element.load(mash), { fps: 10, width: 192, height: 108, tracks })
  await page.evaluate(() => element.seek(0))
  await page.locator('mm-tracks .lanes').focus()
  await keyboard.press('v')
}
async function press(...keys: string[]) {
  for (const key of keys) await keyboard.press(key)
}
async function click(frame: number, track?: number, options = {}) {
  const { x, y } = await spotAt(page, frame, track)
  await mouse.click(x, y, options)
}
async function holding(key: string, act: () => Promise<unknown>) {
  await keyboard.down(key)
  await act()
  await keyboard.up(key)
}
const tracksAre = (...expected: string[]) => expectTracks(page, ...expected)
const clipData = async (id: string) => clipsOf(await openMash(page)).find((given) => given.id === id)
const frameIs = (frame: number) =>
  eventually(() => page.evaluate(() => Math.round(element.currentTime * 10)), frame)
const selectionIs = (...ids: string[]) =>
  eventually(
    () =>
      page
        .locator('.clip[aria-selected=true]')
        .evaluateAll((all) => all.map((one) => one.dataset.clip).sort()),
    ids,
  )
const scrollLeft = () => page.locator('mm-tracks .scroller').evaluate((scroller) => scroller.scrollLeft)
const menuItem = (name: string) => page.locator('mm-menu button', { hasText: name }).first()

describe('the pointer', () => {
  it('moves a clip as one undo step, and Escape cancels', async () => {
    await load(sparse)
    await dragBy(page, clip(page, 'b'), 13)
    await tracksAre('a 0-20, b 33-53, c 70-90')
    await dragBy(page, clip(page, 'b'), -7, 0, async () => {
      await page.getByRole('option', { name: 'b, 00:02:06 to 00:04:06' }).waitFor()
      await press('Escape')
    })
    await tracksAre('a 0-20, b 33-53, c 70-90')
    await selectionIs('b')
    await button(page, 'Undo').click()
    await tracksAre('a 0-20, b 20-40, c 70-90')
    assert.ok(await button(page, 'Undo').isDisabled())
    await press('Control+Shift+Z')
    await tracksAre('a 0-20, b 33-53, c 70-90')
  })

  it('reorders a dense track, and lifts a clip to a new track', async () => {
    await load(dense)
    await dragBy(page, clip(page, 'a'), 25)
    await tracksAre('b 0-20, a 20-40, c 40-60')
    await dragBy(page, clip(page, 'a'), 5, -46)
    await tracksAre('b 0-20, c 20-40', 'a 25-45')
  })

  it('snaps to edges and to the playhead, unless Alt is held', async () => {
    await load({ clips: [shot('a'), shot('c', { start: 38 })] }, { clips: [title] })
    await dragBy(page, clip(page, 't'), 12)
    await tracksAre('a 0-20, c 380-400', 't 20-40')
    await click(100)
    await frameIs(100)
    await dragBy(page, clip(page, 't'), 62)
    await tracksAre('a 0-20, c 380-400', 't 80-100')
    await holding('Alt', () => dragBy(page, clip(page, 't'), 22))
    await tracksAre('a 0-20, c 380-400', 't 102-122')
  })

  it('trims, ripples, rolls, slips and cuts', async () => {
    await load(sparse)
    await dragBy(page, grip(page, 'c', 'start'), -5)
    await tracksAre('a 0-20, b 20-40, c 65-90')
    await holding('Shift', () => dragBy(page, grip(page, 'a', 'end'), -5))
    await tracksAre('a 0-15, b 15-35, c 60-85')
    await button(page, 'Roll tool').click()
    await dragBy(page, grip(page, 'b', 'start'), 4)
    await tracksAre('a 0-19, b 19-35, c 60-85')
    await press('y')
    await dragBy(page, clip(page, 'c'), 10)
    assert.deepEqual([(await clipData('b')).content.trim, (await clipData('c')).content.trim], [3.4, 1.5])
    await press('b')
    await click(70, 0)
    await tracksAre('a 0-19, b 19-35, c 60-70, * 70-85')
  })

  it('shows the frame at an edge during a trim, and then returns to the playhead', async () => {
    await load(dense)
    await click(58)
    await dragBy(page, grip(page, 'a', 'end'), -8, 0, async () => {
      await frameIs(11)
      await press('Escape')
    })
    await frameIs(58)
    await tracksAre('a 0-20, b 20-40, c 40-60')
  })

  it('selects by marquee and by modifier, and moves the group', async () => {
    await load(sparse, { clips: [title] })
    await drag(page, await spotAt(page, 50, 1), await spotAt(page, 25, 0))
    await selectionIs('b', 't')
    await clip(page, 'c').click({ modifiers: ['Control'] })
    await dragBy(page, clip(page, 'b'), 4)
    await tracksAre('a 0-20, b 24-44, c 74-94', 't 14-34')
    await click(55, 0)
    await selectionIs()
    await frameIs(55)
  })

  it('scrubs, zooms about the pointer, scrolls at the edge and fits', async () => {
    await load(sparse)
    await drag(page, await spotAt(page, 5), await spotAt(page, 47))
    await frameIs(47)
    const [fitted, spot] = [await pixelsPerFrame(page), await spotAt(page, 30, 0)]
    // Wheel events carry whole pixels.
    const pointed = 30 + (Math.round(spot.x) - spot.x) / fitted
    spot.x = Math.round(spot.x)
    await mouse.move(spot.x, spot.y)
    await holding('Control', () => Promise.all([1, 2, 3, 4].map(() => mouse.wheel(0, -100))))
    await waitFor(async () => (await pixelsPerFrame(page)) > fitted * 1.3, 'the zoom')
    await eventually(async () => Math.abs((await spotAt(page, pointed, 0)).x - spot.x) < 1, true)
    const [scrolled, view] = [await scrollLeft(), await page.locator('mm-tracks').boundingBox()]
    await drag(page, spot, { ...spot, x: view.x + view.width + 30 }, () =>
      waitFor(async () => (await scrollLeft()) > scrolled + 200, 'the view to scroll'),
    )
    await press('Control+Z', 'Shift+Z')
    await eventually(async () => [await pixelsPerFrame(page), await scrollLeft()], [fitted, 0])
  })

  it('drags keyframes, also after a split, and sets their easing', async () => {
    const x = [0.5, 3].map((time, value) => ({ time, value }))
    await load({ clips: [shot('a', { duration: 4, container: { x } })] })
    await click(20)
    await press('s')
    await tracksAre('a 0-20, * 20-40')
    const [, { id }] = clipsOf(await openMash(page))
    assert.ok(Math.abs((await centre(grip(page, id, 'keyframe'))).x - (await spotAt(page, 30)).x) < 3)
    await dragBy(page, grip(page, id, 'keyframe'), 4)
    await grip(page, id, 'keyframe').click({ button: 'right' })
    await menuItem('Hold').click()
    assert.deepEqual((await clipData(id)).container.x, [
      { time: -1.5, value: 0 },
      { time: 1.4, value: 1, easing: 'hold' },
    ])
  })

  it('resizes a transition, and drags fades and gain', async () => {
    await load({ ...dense, clips: [shot('a'), shot('b', { transition: { duration: 0.4 } }), shot('c')] })
    await dragBy(page, grip(page, 'b', 'transitionStart'), -4)
    await tracksAre('a 0-20, b 12-32, c 32-52')
    await clip(page, 'c').click()
    await dragBy(page, grip(page, 'c', 'fadeIn'), 5)
    await dragBy(page, grip(page, 'c', 'fadeOut'), -3)
    await dragBy(page, grip(page, 'c', 'gain'), 0, 24)
    assert.deepEqual((await clipData('c')).content, {
      src: 'count.mp4',
      trim: 3,
      fadeIn: 0.5,
      fadeOut: 0.3,
      gain: 0.25,
    })
  })

  it('adds and drags a gain keyframe, adds a caption, and relinks a missing file', async () => {
    await load({ clips: [shot('a')] }, { captions: {} })
    await click(8)
    await click(10, 0, { button: 'right' })
    await menuItem('Add volume keyframe').click()
    await dragBy(page, grip(page, 'a', 'gainKeyframe'), 4, 24)
    assert.deepEqual((await clipData('a')).content.gain, [{ time: 1.2, value: 0.25 }])
    await click(5.5, 1, { button: 'right' })
    await menuItem('Add a caption').click()
    await tracksAre('a 0-20', '* 5-35')

    await page.evaluate(async () => {
      const { store, sources } = element.shadowRoot.querySelector('mm-timeline').editor
      const clips = [{ id: 'lost', duration: 2, content: { mediaId: 'lost' } }]
      const media = [{ id: 'lost', type: 'video', source: 'raw' }]
      store.open(await sources.settle({ media, tracks: [{ clips }] }, { allowMissing: true }))
    })
    await eventually(() => errorsOf(page), ['lost is missing'])
    await page.evaluate(() => void events.splice(0))
    await choose(page, grip(page, 'lost', 'relink'), videoFile)
    await page.locator('.clip[data-clip=lost][data-kind=video] .cell').first().waitFor()
  })

  it('detaches sound and closes a gap from the menu', async () => {
    await load(sparse)
    await click(55, 0, { button: 'right' })
    await menuItem('Close gap').click()
    await clip(page, 'b').click({ button: 'right' })
    await menuItem('Detach audio').click()
    await tracksAre('* 20-40', 'a 0-20, b 20-40, c 40-60')
    await page.locator('.clip[data-kind=audio]').waitFor()
  })

  it('switches, renames and reorders tracks, and leaves a locked one alone', async () => {
    await load(sparse, { clips: [title] })
    const head = page.locator('.head[data-track="0"]')
    for (const name of ['Hide track', 'Mute track', 'Keep gaps closed', 'Lock track'])
      await button(head, name).click()
    await dragBy(page, clip(page, 'a'), 30)
    await clip(page, 'a').click()
    await press('Delete')
    await page.getByText('locked track').first().waitFor()
    await button(head, 'Track actions').click()
    await menuItem('Rename track').click()
    await keyboard.type('Shots\n')
    await drag(page, await centre(head.locator('.name')), { x: 40, y: (await spotAt(page, 0, 1)).y })
    await tracksAre('t 10-30', 'a 0-20, b 20-40, c 40-60')
    const { id, clips, ...rest } = (await openMash(page)).tracks[1]
    assert.deepEqual(rest, { hidden: true, muted: true, dense: true, locked: true, label: 'Shots' })
  })

  it('takes colours, effects and transitions from the browser, and files from outside', async () => {
    await load(dense)
    const take = async (tab: string, name: RegExp, frame: number) => {
      await button(page.locator('mm-browser'), tab).click()
      await drag(page, await centre(item(page, name)), await spotAt(page, frame, 0), () =>
        page.locator('mm-tracks .box').waitFor(),
      )
    }
    await take('Shapes', /^Red$/, 22)
    await tracksAre('a 0-20, * 20-50, b 50-70, c 70-90')
    await take('Effects', /^Sepia$/, 60)
    await take('Transitions', /^Wipe$/, 67)
    await tracksAre('a 0-20, * 20-50, b 50-70, c 60-80')
    assert.deepEqual(
      [(await clipData('b')).effects, (await clipData('c')).transition.type],
      [[{ type: 'sepia' }], 'wipe'],
    )

    const session = await page.context().newCDPSession(page)
    const data = { items: [], files: [videoFile, videoFile], dragOperationsMask: 1 }
    const spot = await spotAt(page, 2, 0)
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
      await session.send('Input.dispatchDragEvent', { type, ...spot, data })
    await tracksAre('* 0-100, * 100-200, a 200-220, * 220-250, b 250-270, c 260-280')
    await press('Control+Z')
    await tracksAre('a 0-20, * 20-50, b 50-70, c 60-80')
  })

  it('follows fingers: a tap selects, a drag moves, a pinch zooms, and a held item comes from the browser', async () => {
    await load(sparse)
    const session = await page.context().newCDPSession(page)
    const touch = async (...steps: { x: number; y: number }[][]) => {
      for (const [index, touchPoints] of steps.entries())
        await session.send('Input.dispatchTouchEvent', {
          type: index ? 'touchMove' : 'touchStart',
          touchPoints,
        })
      await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] })
    }
    const [a, b, c] = await Promise.all([30, 35, 43].map((frame) => spotAt(page, frame, 0)))
    await touch([a])
    await selectionIs('b')
    await touch([a], [b], [c])
    await tracksAre('a 0-20, b 33-53, c 70-90')
    const scale = await pixelsPerFrame(page)
    await touch([a, b], [a, c])
    await waitFor(async () => (await pixelsPerFrame(page)) > scale * 2, 'the pinch')
    await tracksAre('a 0-20, b 33-53, c 70-90')

    await load(dense)
    await button(page.locator('mm-browser'), 'Shapes').click()
    const send = (type, ...touchPoints) => session.send('Input.dispatchTouchEvent', { type, touchPoints })
    await send('touchStart', await centre(item(page, /^Red$/)))
    await page.locator('mm-browser [inert][popover]').waitFor()
    for (const frame of [10, 22]) await send('touchMove', await spotAt(page, frame, 0))
    await send('touchEnd')
    await tracksAre('a 0-20, * 20-50, b 50-70, c 70-90')
  })
})

describe('the keys', () => {
  it('step, jump, mark, play and shuttle', async () => {
    await load(sparse)
    await press('ArrowRight', 'Shift+ArrowRight', 'i')
    await frameIs(11)
    await press('ArrowDown', 'ArrowDown', 'ArrowLeft', 'o')
    await eventually(async () => (await openMash(page)).range, { from: 1.1, to: 4 })
    await dragBy(page, page.locator('[data-grip=to]'), 7)
    await eventually(async () => (await openMash(page)).range, { from: 1.1, to: 4.7 })
    await press('Alt+x', 'End', 'j', 'j')
    await page.waitForFunction(() => element.currentTime < 8.5)
    await press('k', 'Home')
    await button(page, 'Add track').click()
    await press('Space')
    await page.waitForFunction(() => element.currentTime > 0.2)
    await press('Space')
    await button(page, 'Play').waitFor()
    await tracksAre('a 0-20, b 20-40, c 70-90', '')
  })

  it('cut a film with no pointer', async () => {
    await load(dense)
    await press('Shift+ArrowRight', 's', 'Delete')
    await tracksAre('a 0-10, b 10-30, c 30-50')
    await press('Shift+ArrowRight', 'q', 'ArrowRight', 'ArrowRight', 'w')
    await tracksAre('a 0-10, b 10-12, c 12-32')
    await press('ArrowLeft', 'd', '.', '.', '.', '[', '>', 'Control+c', 'End', 'Control+v')
    await tracksAre('a 0-10, b 10-17, c 17-36, * 36-43')
    await press('Control+ArrowLeft', 'Alt+ArrowLeft', '}')
    await tracksAre('a 0-10, c 10-29, b 29-36, * 36-43')
    assert.equal((await clipData('c')).content.trim, 3.2)
    await press(
      'Alt+ArrowUp',
      'Alt+ArrowRight',
      'Alt+Shift+ArrowRight',
      'Control+ArrowDown',
      'Control+Shift+ArrowLeft',
    )
    await tracksAre('a 0-10, b 10-17, * 17-24', 'c 21-40')
    await press('Control+x', 'Control+a', 'Control+d')
    await tracksAre('a 0-10, * 10-20', 'c 21-40, * 61-80')
  })

  it('go to the text of a new title, and back with Escape', async () => {
    await load(dense)
    await button(page, 'Add title').click()
    await keyboard.type('Hello')
    await page.locator('mm-inspector textarea:focus').waitFor()
    await press('Escape', ',')
    await page.getByRole('option', { name: 'Hello, 00:00:00 to 00:02:09' }).waitFor()
  })

  it('move a keyframe and toggle a transition', async () => {
    const opacity = [{ time: 1, value: 0.5 }]
    await load({ ...dense, clips: [shot('a'), shot('b', { container: { opacity } })] })
    await press('d', 'Control+ArrowRight', 'Shift+ArrowDown', ')', ')', 'x')
    await tracksAre('a 0-20, b 10-30')
    assert.deepEqual((await clipData('b')).container.opacity, [{ time: 1.2, value: 0.5 }])
    await press('x')
    await tracksAre('a 0-20, b 20-40')
  })

  it('announce an edit and its undoing', async () => {
    await load(sparse)
    await press('d', ',', ',')
    const said = (text: string) =>
      page.locator('[aria-live], [role=status]', { hasText: text }).waitFor({ state: 'attached' })
    await said('Trim. a, 00:00:00 to 00:01:08, Track 1')
    await press('Control+z')
    await said('Undo: Trim. a, 00:00:00 to 00:02:00, Track 1')
  })

  it('are left to a field, and to the rest of the page', async () => {
    await load(sparse)
    await clip(page, 'a').click()
    await page.getByRole('textbox', { name: 'Name' }).press('End')
    await press('s', 'Backspace', 'Backspace', 't')
    await page.evaluate(() => document.body.appendChild(document.createElement('button')).focus())
    await press('Delete', 't')
    await page.evaluate(() => document.body.lastElementChild.remove())
    await page.locator('mm-player h2').click()
    await press('.', ',')
    await tracksAre('a 0-19, b 20-40, c 70-90')
    assert.equal((await clipData('a')).label, 't')
  })
})

describe('the whole editor', () => {
  before(() =>
    page.addScriptTag({ content: readFileSync(createRequire(import.meta.url).resolve('axe-core'), 'utf8') }),
  )

  async function checkAccess(selector: string) {
    const { violations } = await page
      .locator(selector)
      .evaluate((root) => axe.run(root, { resultTypes: ['violations'] }))
    assert.deepEqual(
      violations.flatMap(({ id, nodes }) =>
        nodes.map(({ target, failureSummary }) => `${id} ${target} ${failureSummary}`),
      ),
      [],
    )
  }

  for (const colorScheme of ['light', 'dark'] as const)
    it(`passes axe in ${colorScheme}, with a clip selected, its menu and the list of keys`, async () => {
      await page.emulateMedia({ colorScheme })
      await load({ ...dense, clips: [shot('a'), shot('b', { transition: {} })] }, { clips: [title] }, {})
      await press('d', 'o')
      await page.getByRole('spinbutton', { name: 'Opacity' }).waitFor()
      await checkAccess('media-masher')
      await press('Shift+F10')
      await page.getByRole('menu').waitFor()
      await checkAccess('mm-menu')
      await press('Escape', '?')
      await page.getByRole('dialog', { name: 'Keyboard shortcuts' }).waitFor()
      await checkAccess('mm-keys-help')
      await press('Escape')
      await page.locator('mm-keys-help').waitFor({ state: 'detached' })
      await press('Delete')
      await tracksAre('b 0-20', 't 10-30', '')
      await press('Control+a')
      await page.locator('mm-inspector textarea').waitFor()
      const folded = page.locator('mm-inspector h3 [aria-expanded=false]')
      while (await folded.count()) await folded.first().click()
      await checkAccess('mm-inspector')
    })

  it('holds under 5,000 elements with 2,000 clips at any zoom', async () => {
    const count = () =>
      page.evaluate(() => {
        const within = (root) =>
          [...root.querySelectorAll('*')].reduce(
            (sum, one) => sum + 1 + (one.shadowRoot ? within(one.shadowRoot) : 0),
            0,
          )
        return within(document)
      })
    await load(
      ...[0, 1, 2, 3].map((track) => ({
        clips: Array.from({ length: 500 }, (_, at) => shot(`${track}-${at}`)),
      })),
    )
    await press('Control+a')
    for (let zoom = 0; zoom < 6; zoom++) {
      assert.ok((await count()) < 5000)
      await press('+', '+')
    }
    await press('End')
    await clip(page, '0-499').waitFor()
    assert.equal(await clip(page, '0-0').count(), 0)
  })

  it('raised no error', async () => assert.deepEqual([page.faults, await errorsOf(page)], [[], []]))
})
