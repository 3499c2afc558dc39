import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runFfmpeg } from '../support/media.ts'
import { onEachSite } from './sites.ts'

const panels = ['player', 'browser', 'timeline', 'inspector']
const rows = panels.flatMap((panel) => ['header', 'content', 'footer'].map((row) => `${panel}-${row}`))
const spans = rows.flatMap((row) => ['left', 'center', 'right'].map((span) => `${row}-${span}`))

const core = Object.fromEntries(
  `view-icon-boo 1, view-label-boo 1, view-preview-boo 1, border-button-radius-pix 5px, border-button-stroke-pix 1px,
  border-item-radius-pix 5px, border-item-stroke-pix 1px, border-panel-radius-pix 7px, border-panel-stroke-pix 3px,
  border-preview-stroke-pix 1px, color-brightness-1-per 15%, color-brightness-2-per 35%, color-brightness-3-per 50%,
  color-brightness-4-per 70%, color-brightness-5-per 90%, color-chrome-chroma-per 0%, color-chrome-hue-deg 281,
  color-content-chroma-per 0%, color-content-hue-deg 281, pad-button-pix 4px, pad-chrome-pix 5px, pad-content-pix 10px,
  pad-control-pix 10px, pad-item-pix 3px, pad-panel-pix 20px, size-base-str 2rem, size-button-rat 0.5,
  size-control-rat 0.6, size-label-rat 0.5, size-preview-rat 0.25, size-aside-pix 240px, size-player-pix 360px,
  size-dialog-height-rat 0.5, size-dialog-width-rat 0.66, size-scrubber-height-pix 13px, size-scrubber-width-pix 16px`
    .split(',')
    .map((pair) => `--${pair.trim()}`.split(' ')),
)
const colors =
  `back-chrome back-content fore-chrome fore-content off-back-chrome off-fore-chrome on-fore-chrome
  on-fore-content over-back-chrome over-back-content over-fore-chrome over-fore-content color-contrast
  color-contrast-dark color-contrast-light`.split(/\s+/)

const still = runFfmpeg('-f lavfi -i color=red:s=16x16 -frames:v 1 -c:v png -f image2 -'.split(' '))

onEachSite((site) => {
  const part = (name: string) => site.page.locator(`[part="${name}"]`)
  const style = (name: string, property: string) =>
    part(name).evaluate((node, property) => getComputedStyle(node).getPropertyValue(property), property)
  /** The sRGB of a CSS colour. */
  const rgb = async (name: string, property: string) =>
    site.page.evaluate(
      (color) => {
        const context = new OffscreenCanvas(1, 1).getContext('2d')
        context.fillStyle = '#0000'
        context.fillStyle = color
        context.fillRect(0, 0, 1, 1)
        return [...context.getImageData(0, 0, 1, 1).data]
      },
      await style(name, property),
    )
  const setCss = (css: string) =>
    site.page.evaluate((css) => (document.querySelector('#own').textContent = css), css)
  const setChildren = (html: string) => site.page.evaluate((html) => (element.innerHTML = html), html)
  const isGrey = ([red, green, blue]: number[]) =>
    Math.max(red, green, blue) - Math.min(red, green, blue) <= 1

  test('a slotted child replaces its span from the start, through a slot at each tier', async () => {
    await site.visit({
      head: '<style id="own"></style>',
      body: '<media-masher apis="./client/json/apis.json"><span slot="player-header-left">Our name</span></media-masher>',
      script: `element.options.apis.apiOptions = [{ id: 'a', userId: 'u', endpoints: { encode: '' } }]`,
    })
    const tiers = await site.page.getByText('Our name').evaluate((node) => {
      const slots = []
      for (let slot = node.assignedSlot; slot; slot = slot.assignedSlot)
        slots.push(slot.getRootNode().host.localName)
      return slots
    })
    assert.deepEqual(tiers, ['media-masher', 'mm-player'])
    assert.equal(await site.page.getByText('Our name').isVisible(), true)
    assert.equal(await part('player-header-left').locator('h2, mm-button').count(), 0)
    assert.equal(await style('player', 'display'), 'flex')
    const host = await site.page.evaluate(() => {
      const { flexGrow, backgroundColor } = getComputedStyle(element)
      return [flexGrow, backgroundColor, element.getAttribute('exportparts').split(',').sort()]
    })
    assert.deepEqual(host, ['1', 'rgba(0, 0, 0, 0)', [...panels, ...rows, ...spans].sort()])
  })

  test('empty spans and rows are not rendered', async () => {
    await setChildren('')
    const shown = await site.page
      .locator('[part]')
      .evaluateAll((nodes) => nodes.map((node) => [node.part.value, node.children.length]))
    assert.deepEqual(
      shown.filter(([name]) => /(header|footer)-center|content-(left|right)/.test(name)),
      [],
    )
    assert.deepEqual(
      shown.filter(([name, children]) => !panels.includes(name) && !children),
      [],
    )
    for (const panel of panels) assert.equal(await part(`${panel}-content-center`).isVisible(), true)
  })

  test('every span can be filled later, and every part styled', async () => {
    await setChildren(spans.map((name) => `<b slot="${name}">x</b>`).join(''))
    const all = [...panels, ...rows, ...spans]
    await setCss(
      all
        .map((name, index) => `media-masher::part(${name}) { background-color: rgb(${index}, 0, 0) }`)
        .join(''),
    )
    const seen = await site.page
      .locator('[part]')
      .evaluateAll((nodes) => nodes.map((node) => [node.part.value, getComputedStyle(node).backgroundColor]))
    assert.deepEqual(
      Object.fromEntries(seen),
      Object.fromEntries(all.map((name, index) => [name, `rgb(${index}, 0, 0)`])),
    )
    const homes = await site.page.evaluate(() =>
      [...element.children].map(
        (child) => child.checkVisibility() && child.assignedSlot.assignedSlot.parentNode.part.value,
      ),
    )
    assert.deepEqual(homes, spans)
    await setCss('')
  })

  test('rows and panels can be replaced, by a slot attribute or by a SLOT with an id, and come back', async () => {
    for (const names of [rows, panels]) {
      await setChildren(
        names
          .map((name, index) =>
            index % 2 ? `<b slot="${name}">x</b>` : `<slot id="${name}"><b>x</b></slot>`,
          )
          .join(''),
      )
      assert.equal(await site.page.locator('media-masher b:visible').count(), names.length)
      assert.equal(await site.page.locator('mm-button').count(), 0)
    }
    await setChildren('<b>x</b>')
    await site.page.getByRole('button', { name: 'Play', exact: true }).waitFor()
    await site.page.evaluate(() => (element.firstChild.slot = 'timeline-footer-center'))
    await part('timeline-footer-center').waitFor()
    await setChildren('')
  })

  test('each core variable has its default, and each calculated one a value', async () => {
    const values = await site.page.evaluate(
      (names) => names.map((name) => [name, getComputedStyle(element).getPropertyValue(name)]),
      Object.keys(core),
    )
    assert.deepEqual(Object.fromEntries(values), core)
    const spacing = await site.page.evaluate(() => {
      const { padding, gap } = getComputedStyle(element)
      const panel = element.shadowRoot.querySelector('[part=browser]')
      return [padding, gap, panel.getBoundingClientRect().x]
    })
    assert.deepEqual(spacing, ['20px', '20px', 20])
    for (const name of colors) assert.equal((await rgb('browser-content-center', `--${name}`))[3], 255, name)
    assert.equal(isGrey(await rgb('player-header', 'background-color')), true)
  })

  test('a core variable recalculates only the part that it is set on', async () => {
    await setCss(`media-masher::part(player) { --color-chrome-chroma-per: 30% }
      media-masher::part(timeline-header) { --color-brightness-5-per: 40% }
      media-masher::part(inspector-header-right) { --size-button-rat: 1 }`)
    const [red, green, blue] = await rgb('player-header', 'background-color')
    assert.ok(blue > red + 20 && blue > green + 20, `${[red, green, blue]} is blue`)
    assert.equal(isGrey(await rgb('player-content', 'background-color')), true)
    assert.equal(isGrey(await rgb('browser-header', 'background-color')), true)
    assert.ok((await rgb('timeline-header', 'background-color'))[0] < 120)
    assert.ok((await rgb('timeline-content', 'background-color'))[0] > 220)
    assert.equal((await site.page.getByRole('button', { name: 'Theme' }).boundingBox()).height, 42)
    assert.equal((await site.page.getByRole('button', { name: 'Undo' }).boundingBox()).height, 26)
  })

  test('a calculated variable holds from the part that it is set on downwards', async () => {
    await setCss(`media-masher::part(player) { --back-chrome: #f00; --fore-chrome: #00f }
      media-masher::part(player-footer) { --back-chrome: #0f0 }
      media-masher::part(browser) { --bright-5: 0% }`)
    assert.equal(await style('player-header', 'background-color'), 'rgb(255, 0, 0)')
    assert.equal(await style('player-footer', 'background-color'), 'rgb(0, 255, 0)')
    assert.equal(await style('player-footer-left', 'color'), 'rgb(0, 0, 255)')
    assert.ok((await rgb('browser-content', 'background-color'))[0] < 20)
    assert.equal(isGrey(await rgb('timeline-header', 'background-color')), true)
    await setCss('')
  })

  test("dark mode turns the levels over, and the contrast colour follows the mash's", async () => {
    const levels = ['15%', '35%', '50%', '70%', '90%']
    for (const colorScheme of ['dark', 'light'] as const) {
      await site.page.emulateMedia({ colorScheme })
      const bright = await Promise.all([1, 2, 3, 4, 5].map((level) => style('timeline', `--bright-${level}`)))
      assert.deepEqual(bright, colorScheme === 'dark' ? levels.toReversed() : levels)
      const [light, dark] = (
        await Promise.all(['--back-content', '--fore-content'].map((name) => rgb('timeline', name)))
      ).sort((a, b) => b[0] - a[0])
      assert.deepEqual(
        await rgb('timeline-content', 'background-color'),
        colorScheme === 'dark' ? dark : light,
      )
      assert.deepEqual(
        [await rgb('timeline', '--color-contrast-light'), await rgb('timeline', '--color-contrast-dark')],
        [light, dark],
      )
      for (const [color, contrast] of [
        ['#ffff00', dark],
        ['#000080', light],
      ] as const) {
        await site.page.evaluate((color) => element.load({ color }), color)
        assert.deepEqual(await rgb('browser-content-center', '--color-contrast'), contrast)
      }
    }
  })

  test('the size variables size the inspector, the picture and the previews', async () => {
    const picture = async () => {
      const { width, height } = await site.page.locator('mm-player canvas').first().boundingBox()
      return [Math.round(width), Math.round(height)]
    }
    assert.equal((await part('inspector').boundingBox()).width, 240)
    assert.deepEqual(await picture(), [360, 203])
    await setCss('media-masher { --size-aside-pix: 300px; --size-player-pix: 160px; --pad-panel-pix: 0px }')
    await site.page.evaluate(() => element.load({ width: 1080, height: 1920 }))
    const { x, y, width } = await part('inspector').boundingBox()
    assert.deepEqual([x, y, width], [980, 0, 300])
    assert.deepEqual(await picture(), [90, 160])

    const previewHeight = () =>
      part('browser-content-center').evaluate((node) => {
        const ruler = node.appendChild(document.createElement('div'))
        ruler.style.cssText = 'position: absolute; height: var(--height-preview)'
        const { offsetHeight } = ruler
        ruler.remove()
        return offsetHeight
      })
    assert.equal(await previewHeight(), 48)
    await setCss('media-masher { --size-preview-rat: 0.5; --size-base-str: 3rem }')
    assert.equal(await previewHeight(), 144)
    await setCss('')
  })

  // Neither Lit nor the origin bears on this one, and it is slow.
  if (!site.isOldest)
    test('every core variable changes what shows, in each panel that it names', async () => {
      const { page } = site
      site.host.routes['/site/still.png'] = still
      await page.evaluate(() => element.load({ tracks: [{ clips: [{ content: { src: 'still.png' } }] }] }))
      await page.locator('mm-timeline').getByRole('option').waitFor()
      await page.getByRole('button', { name: 'Export' }).click()
      await page.getByRole('dialog').waitFor()
      const inert = await page.evaluate(async (core) => {
        const inside = (root) =>
          [...root.querySelectorAll('*')].flatMap((node) => [
            node,
            ...(node.shadowRoot ? inside(node.shadowRoot) : []),
          ])
        const looks =
          'width height minHeight display padding gap border borderRadius outline boxShadow color backgroundColor'.split(
            ' ',
          )
        const look = (panel) =>
          inside(panel ? element.shadowRoot.querySelector(`mm-${panel}`).shadowRoot : element.shadowRoot)
            .filter((node) => node instanceof HTMLElement)
            .map((node) => getComputedStyle(node))
            .map((style) => looks.map((name) => style[name]))
            .join()
        const inert = []
        for (const [name, value] of Object.entries(core)) {
          // A hue shows only where there is some chroma.
          element.style.cssText = '--color-chrome-chroma-per: 5%; --color-content-chroma-per: 5%'
          const places = /view|item|preview|label/.test(name) ? ['timeline', 'browser'] : ['']
          const before = places.map(look)
          element.style.setProperty(
            name,
            value.replace(/[\d.]+/, (number) => (name.endsWith('boo') ? 0 : number * 0.6 + 0.05)),
          )
          // A panel may read a variable at its next layout.
          await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)))
          inert.push(
            ...places
              .filter((place, index) => look(place) === before[index])
              .map((place) => `${name} ${place}`),
          )
        }
        element.style.cssText = ''
        return inert
      }, core)
      await page.keyboard.press('Escape')
      assert.deepEqual(inert, [])
    })

  test('the theme editor changes the element live, and copies only what changed', async () => {
    const { page } = site
    await page.evaluate(() => {
      addEventListener('copy', (event) => (window.copied = event.composedPath()[0].value))
      if (navigator.clipboard) navigator.clipboard.writeText = async (text) => void (window.copied = text)
    })
    assert.deepEqual(
      site.library.requests.filter(({ path }) => path.includes('theme-editor')),
      [],
    )
    await part('inspector-header-right').getByRole('button', { name: 'Theme' }).click()
    await page.getByRole('slider', { name: '--color-chrome-chroma-per' }).fill('30')
    assert.equal(isGrey(await rgb('player-header', 'background-color')), false)
    for (const name of Object.keys(core))
      assert.equal(await page.getByLabel(name, { exact: true }).count(), 1, name)
    await page.getByLabel('--view-label-boo').uncheck()
    for (const [name, value] of [
      ['--pad-panel-pix', '4'],
      ['--pad-item-pix', 'wide'],
      ['--pad-chrome-pix', '9'],
      ['--pad-chrome-pix', '5px'],
    ]) {
      await page.getByLabel(`Value of ${name}`).fill(value)
      await page.keyboard.press('Enter')
    }
    await page.getByRole('button', { name: 'Copy CSS' }).click()
    await page.getByText('Copied the changed variables').waitFor()
    assert.equal(
      await page.evaluate(() => copied),
      'media-masher {\n  --view-label-boo: 0;\n  --color-chrome-chroma-per: 30%;\n  --pad-panel-pix: 4px;\n}\n',
    )
    await page.getByRole('button', { name: 'Reset theme' }).click()
    assert.equal(await page.evaluate(() => element.style.length), 0)
    await page.getByLabel('--view-label-boo').press('Escape')
    await page.locator('mm-theme-editor').waitFor({ state: 'detached' })
    assert.deepEqual([await site.errors(), page.faults], [[], []])
  })
})
