import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { waitFor } from '../support/cli.ts'
import { distFolder, projectFolder } from '../support/folders.ts'
import { onEachSite } from './sites.ts'

const dot = (name: string) => `<svg viewBox="0 0 2 2"><circle id="${name}" cx="1" cy="1" r="1"/></svg>`
const shape = (id: string) => ({ id, label: id, type: 'image', source: 'shape', path: 'M0 0H1V1Z' })

onEachSite((site) => {
  const button = (name: string) => site.page.getByRole('button', { name, exact: true })
  const phrases = (...ids: string[]) =>
    site.page.evaluate((ids) => Promise.all(ids.map((id) => element.phrase({ id }))), ids)
  const iconIds = (...ids: string[]) =>
    site.page.evaluate(async (ids) => {
      const icons = await Promise.all(ids.map((id) => element.icon({ id })))
      return icons.map((icon) => (icon instanceof SVGSVGElement ? icon.firstElementChild.id : null))
    }, ids)
  const found = () => site.page.evaluate(async () => (await element.find()).map(({ id }) => id))

  test('a bare element is an empty editor with no API buttons', async () => {
    await site.visit()
    await button('Play').waitFor()
    const state = await site.page.evaluate(async () => ({
      attributes: [element.apis, element.icons, element.phrases],
      options: JSON.parse(JSON.stringify(element.options)),
      isOne: element.options.phrase === element.options.element.phrase,
      tracks: (await element.mash()).tracks,
      icon: (await element.icon({ id: 'play' })) instanceof SVGSVGElement,
      events: events.map(({ type }) => type),
      lit: litHtmlVersions,
      isSecureContext,
    }))
    assert.deepEqual(state.attributes, ['', './client/json/icons.json', './client/json/phrases.json'])
    assert.deepEqual(state.options.element.phrase, { record: {}, request: '' })
    assert.deepEqual(state.options.element.icon, { prefix: '', record: {}, request: '' })
    assert.deepEqual(state.options.sync, {})
    assert.deepEqual(
      [state.isOne, state.icon, state.tracks, state.events],
      [true, true, [{ clips: [] }], ['mm-ready']],
    )
    assert.deepEqual(
      [state.lit.length, state.lit[0] === '3.2.0', state.isSecureContext],
      [1, site.isOldest, !site.isOldest],
    )
    assert.deepEqual(await found(), [])
    assert.deepEqual(await phrases('play', 'no-such-id', 'toString'), ['Play', 'no-such-id', 'toString'])
    assert.deepEqual(
      [await button('Play').count(), await button('Save').count(), await button('Export').count()],
      [1, 0, 0],
    )
    for (const name of ['phrases', 'icons'])
      assert.equal(site.asked(`/@mashermedia/client/json/${name}.json`).length, 1)
    assert.deepEqual(site.page.faults, [])

    await site.page.evaluate(() => element.setAttribute('phrases', './client/json/phrases.es.json'))
    await button('Reproducir').waitFor()
  })

  for (const [how, options] of Object.entries({
    attributes: {
      attributes: `apis="./client/json/apis.json" icons="./client/json/icons.json" phrases="./client/json/phrases.json"`,
    },
    URLs: {
      attributes: 'icons="" phrases=""',
      script: `element.options.sync.apis = './client/json/apis.json'
        element.options.phrase.request = './client/json/phrases.json'
        element.options.element.icon.request = './client/json/icons.json'`,
    },
    EndpointRequests: {
      attributes: 'icons="" phrases=""',
      script: `const request = (name) => ({ endpoint: './client/json/' + name + '.json', init: { method: 'GET', headers: { 'x-site': 'ours' } } })
        element.options.sync.request = request('apis')
        element.options.phrase.request = request('phrases')
        element.options.element.icon.request = request('icons')`,
    },
  }))
    test(`the shipped files load once, from ${how}`, async () => {
      await site.visit(options)
      await button('Play').locator('svg').waitFor()
      await site.page.getByText('Heart', { exact: true }).waitFor()
      const sources = await site.page.evaluate(async () => [
        ...new Set((await element.find()).map(({ source }) => source)),
      ])
      assert.deepEqual(sources.sort(), ['shape', 'text'])
      assert.deepEqual([await button('Save').count(), await button('Export').count()], [0, 0])
      for (const name of ['apis', 'phrases', 'icons'])
        assert.deepEqual(
          site
            .asked(`/@mashermedia/client/json/${name}.json`)
            .map(({ method, headers }) => [method, headers['x-site']]),
          [['GET', how === 'EndpointRequests' ? 'ours' : undefined]],
        )
      assert.deepEqual(await site.errors(), [])
    })

  test('a record comes first, then a request that is a record, then the prefix or the id', async () => {
    site.library.routes['/@mashermedia/svg/start.svg'] = dot('file')
    site.library.routes['/@mashermedia/set/undo.svg'] = dot('prefixed')
    site.host.routes['/site/own.svg'] = dot('beside-page')
    await site.visit({
      attributes: 'icons="" phrases=""',
      script: `element.options.phrase.record = { play: 'Start' }
        element.options.element.phrase.request = { play: 'Unused', undo: 'Take back' }
        element.options.element.icon.record = { play: 'svg/start.svg', own: 'own.svg' }
        element.options.element.icon.request = { play: 'unused.svg', redo: '${dot('markup')}' }`,
    })
    assert.deepEqual(await phrases('play', 'undo', 'redo'), ['Start', 'Take back', 'redo'])
    await button('Start').locator('#file').waitFor()
    assert.deepEqual(await iconIds('play', 'redo', 'own', 'undo'), ['file', 'markup', 'beside-page', null])
    assert.equal(await button('Take back').innerText(), 'Take back')
    await site.page.evaluate(() => (element.options.element.icon.prefix = 'set/'))
    assert.deepEqual(await iconIds('undo', 'undo', 'play'), ['prefixed', 'prefixed', 'file'])
    for (const path of ['svg/start.svg', 'set/undo.svg'])
      assert.equal(site.asked(`/@mashermedia/${path}`).length, 1)
    assert.equal(site.asked('/@mashermedia/client/json/phrases.json').length, 0)
    assert.deepEqual(await site.errors(), [])
  })

  test('endpoints resolve against the page, and their answers are cached', async () => {
    Object.assign(site.host.routes, {
      '/site/find': [shape('from-find')],
      '/site/mash': { id: 'wanted', label: 'From the API', color: '#123456' },
      '/site/add': { id: 'wanted' },
    })
    await site.visit({
      script: `element.options.sync.mediaId = 'wanted'
        element.options.apis.apiOptions = [{ id: 'a', userId: 'u', endpoints: { find: 'find', mash: 'mash', add: 'add' } }]`,
    })
    await site.page.getByText('from-find').waitFor()
    assert.deepEqual(await found(), ['from-find'])
    assert.deepEqual(
      await site.page.evaluate(async () => [(await element.mash()).label, element.toJSON().color]),
      ['From the API', '#123456'],
    )
    assert.equal(site.asked('/site/find').length, 1)
    assert.deepEqual(
      site.asked('/site/mash').map(({ body }) => JSON.parse(body).mediaId),
      ['wanted'],
    )
    assert.deepEqual(
      [
        await button('Export').count(),
        await site.page.locator('mm-browser select').getByText('a', { exact: true }).count(),
      ],
      [0, 0],
    )
    await button('Save').click()
    const saved = await waitFor(() => site.asked('/site/add')[0])
    assert.equal(JSON.parse(saved.body).label, 'From the API')

    site.host.routes['/site/find'] = [shape('newer'), shape('from-find')]
    const media = await site.page.evaluate(async () => {
      await element.load({ tracks: [{ clips: [{ container: { type: 'shape', mediaId: 'newer' } }] }] })
      return element.toJSON().media
    })
    assert.deepEqual(media, [shape('newer')])
  })

  test('a prefix and a request shape the calls, and several APIs that find get a select', async () => {
    site.host.routes['/site/api/v2/list'] = [shape('first')]
    site.library.routes['/elsewhere'] = [shape('second')]
    await site.visit({
      script: `element.options.apis.apiOptions = [
        { id: 'one', userId: 'u', endpoints: { find: 'list' }, prefix: 'v2/', request: { endpoint: 'api/', init: { headers: { authorization: 'Bearer t' } } } },
        { id: 'two', userId: 'u', endpoints: { find: '${site.library.url}/elsewhere' }, prefix: 'unused/' }]`,
    })
    await site.page.getByText('first', { exact: true }).waitFor()
    assert.equal(site.asked('/site/api/v2/list')[0].headers.authorization, 'Bearer t')
    await site.page.locator('mm-browser select:has(option[value=two])').selectOption('two')
    await site.page.getByText('second', { exact: true }).waitFor()
    await site.page.getByText('first', { exact: true }).waitFor({ state: 'hidden' })
    assert.equal(site.asked('/elsewhere')[0].headers.authorization, undefined)
  })

  test('inline data needs no request, and an empty endpoint leaves its work to the page', async () => {
    const font = join(projectFolder, 'node_modules/@fontsource/inter/files/inter-latin-900-normal.woff2')
    site.library.routes['/their-font.woff2'] = readFileSync(font)
    const resource = {
      id: 'r',
      type: 'raw',
      source: 'woff2',
      decoded: { family: 'Theirs' },
      request: { endpoint: `${site.library.url}/their-font.woff2` },
    }
    const api = {
      id: 'a',
      userId: 'u',
      endpoints: { add: '', encode: '' },
      mash: { id: 'green', label: 'Green', type: 'video', source: 'mash', color: '#00FF00' },
      find: [{ id: 'font', label: 'Theirs', type: 'image', source: 'text', resources: [resource] }],
    }
    await site.visit({ script: `element.options.apis.apiOptions = [${JSON.stringify(api)}]` })
    await site.page.locator('mm-browser').getByText('Theirs').first().waitFor()
    await waitFor(() => site.asked('/their-font.woff2').length, 'the font')
    const pixel = await site.page.evaluate(async () => {
      const context = new OffscreenCanvas(1, 1).getContext('2d')
      context.drawImage(await createImageBitmap(await element.snapshot()), 0, 0)
      return [...context.getImageData(0, 0, 1, 1).data]
    })
    assert.deepEqual(pixel, [0, 255, 0, 255])
    assert.equal(await button('Export').count(), 1)
    await button('Save').click()
    await site.page.waitForFunction(() =>
      events.some(({ type, detail }) => type === 'mm-save' && detail.mash.id === 'green'),
    )
    assert.deepEqual(
      site.host.requests.filter(({ method }) => method !== 'GET'),
      [],
    )
    assert.deepEqual(await site.errors(), [])
  })

  test('a page replaces part of a plugin, and adds one of its own', async () => {
    await site.visit({
      script: `window.log = []
        element.options.plugins = {
          element: (host, builtIn) => ({ phrase: async (args) => (await builtIn.phrase(args)).toUpperCase() }),
          sync: () => ({ mash: async () => ({ label: 'Ours' }), find: async () => [${JSON.stringify(shape('our-shape'))}] }),
          counter: (host) => ({ tag: host.element.localName, connect: () => (log.push('in'), () => log.push('out')) }),
          broken: () => { throw new Error('No good') },
        }`,
    })
    await button('PLAY').locator('svg').waitFor()
    await site.page.getByText('our-shape').waitFor()
    assert.deepEqual(
      await site.page.evaluate(async () => [element.toJSON().label, (await element.plugin('counter')).tag]),
      ['Ours', 'media-masher'],
    )
    assert.deepEqual(await site.errors(), ['No good'])
    await site.page.evaluate(() => element.remove())
    await site.page.waitForFunction(() => log.join() === 'in,out')
  })

  test('failed and malformed requests each raise mm-error, and the editor still works', async () => {
    Object.assign(site.library.routes, {
      '/broken.json': '{"play": ',
      '/list.json': [1],
      '/apis.json': [{ id: 'no-user' }, null],
    })
    for (const [attributes, expected] of [
      [
        'phrases="/gone.json" icons="/broken.json" apis="/gone-too.json"',
        [/gone\.json.*404/, /broken\.json.*line 1/, /gone-too\.json.*404/],
      ],
      [
        'phrases="/list.json" icons="http://[" apis="/apis.json"',
        [/list\.json: expected an object/, /http:\/\/\[/, /\[0\]\.userId/, /\[1\]: expected an object/],
      ],
    ] as const) {
      await site.visit({ attributes })
      await waitFor(async () => (await site.errors()).length >= expected.length, 'the errors')
      const errors = await site.errors()
      assert.equal(errors.length, expected.length, errors.join('\n'))
      for (const pattern of expected) assert.match(errors.join('\n'), pattern)
      await site.page.evaluate(() => element.load({ tracks: [{ clips: [{ duration: 60 }] }] }))
      assert.deepEqual([await phrases('play'), await iconIds('play')], [['play'], [null]])
      await button('Play').locator('svg').waitFor()
      await button('Play').click()
      await site.page.waitForFunction(() => element.currentTime > 0)
      assert.deepEqual(site.page.faults, [])
    }
  })

  test('icons cannot run script or load files, and labels stay text', async () => {
    const markup = '<img src=/leak onerror="window.ran=1">'
    site.library.routes['/bad.svg'] =
      `<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" onload="window.ran=1" viewBox="0 0 2 2">
      <script>window.ran=1</script><style>*{background:url(/leak)}</style><image href="/leak" onerror="window.ran=1"/>
      <a href="javascript:window.ran=1"><rect width="2" height="2"/></a><use href="/leak#a"/><set attributeName="onload" to="window.ran=1"/>
      <path d="M0 0H2V2Z" onclick="window.ran=1" fill="url(/leak#a)" style="stroke:red;position:fixed"/><foreignObject>${markup}</foreignObject></svg>`
    site.library.routes['/utf-16.json'] = Buffer.from(`\ufeff${JSON.stringify({ play: markup })}`, 'utf16le')
    const api = {
      id: 'a',
      userId: 'u',
      mash: { id: 'm', label: markup },
      find: [{ ...shape('s'), label: markup }],
    }
    await site.visit({
      attributes: 'phrases="/utf-16.json"',
      script: `element.options.icon.record = { play: '/bad.svg' }; element.options.apis.apiOptions = [${JSON.stringify(api)}]`,
    })
    await site.page.locator('mm-browser').getByText(markup).first().waitFor()
    assert.equal(
      await site.page
        .locator('mm-player')
        .getByRole('button', { name: markup })
        .locator('svg')
        .evaluate((svg) => svg.outerHTML.replace(/>\s+</g, '><')),
      '<svg viewBox="0 0 2 2"><use></use><path d="M0 0H2V2Z" style="stroke: red;"></path></svg>',
    )
    assert.deepEqual([await site.page.evaluate(() => 'ran' in window), site.asked('/leak')], [false, []])
  })

  if (site.isOldest)
    test('a page whose import map names public hosts works when they serve Lit 3.2.0 and the build', async () => {
      const lit = 'https://cdn.jsdelivr.net/gh/lit/dist@3.2.0/all/lit-all.min.js'
      const base = 'https://js.masher.media/0.0.1-beta.36/'
      const headers = { 'access-control-allow-origin': '*' }
      await site.page.route(/^https:/, (route) => {
        const url = route.request().url()
        if (url === lit)
          return route.fulfill({
            headers,
            contentType: 'text/javascript',
            body: String(site.library.routes['/lit.js']),
          })
        return url.startsWith(base)
          ? route.fulfill({ headers, path: join(distFolder, url.slice(base.length)) })
          : route.abort()
      })
      await site.visit({ base, lit, attributes: 'apis="./client/json/apis.json"' })
      await site.page.getByText('Heart', { exact: true }).waitFor()
      assert.deepEqual(await site.page.locator('media-masher').boundingBox(), {
        x: 0,
        y: 0,
        width: 1280,
        height: 800,
      })
      assert.deepEqual([await site.errors(), site.page.faults], [[], []])
    })
})
