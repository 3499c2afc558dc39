import assert from 'node:assert/strict'
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { createServer } from 'node:http'
import { after, before, beforeEach, describe, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { defaultLimits } from '../../../lib/mash/limits.ts'
import { pruneNotes } from '../../media/notes.ts'
import { at, makeFiles } from '../../media/testing/files.ts'
import { isPublicAddress } from './addresses.ts'
import { download } from './download.ts'
import { NodeLoader } from './node-loader.ts'

const directory = at('uploads')
const contentOf = async (loader, src: string, mash = {}) =>
  readFileSync((await loader.file(src.startsWith('id:') ? src : `src:${src}`, mash)).path, 'utf8')
const mashWith = (request) => ({
  media: [{ id: 'm', label: 'Logo', resources: [{ type: 'thumbnail' }, { type: 'raw', request }] }],
})

before(() => {
  mkdirSync(at('uploads/inner'), { recursive: true })
  mkdirSync(at('uploads-other'))
  const files = {
    'uploads/a b.txt': 'spaced',
    'uploads/100%.txt': 'percent',
    'uploads/..e\u0301': 'accent',
    'uploads-other/x.txt': 'other',
  }
  for (const [name, text] of Object.entries(files)) writeFileSync(at(name), text)
  symlinkSync(at('uploads-other'), at('uploads/link'))
})

test('only addresses of the open Internet are public', () => {
  const closed = `0.0.0.0 0.1.2.3 127.0.0.1 127.9.9.9 10.0.0.1 172.16.0.1 172.31.255.255 192.168.1.1 169.254.1.1 100.64.0.1
    192.0.0.1 192.0.2.1 198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 ::127.0.0.1 ::7f00:1 ::ffff:127.0.0.1 ::ffff:a00:1 fe80::1
    fe80::1%eth0 fec0::1 fc00::1 fd12::1 ff02::1 64:ff9b::a00:1 64:ff9b:1::1 2002:a00:1:: 2001::1 2001:db8::1 localhost`
  for (const address of closed.split(/\s+/)) assert.equal(isPublicAddress(address), false, address)
  for (const address of '1.2.3.4 172.32.0.1 100.128.0.1 ::ffff:1.2.3.4 64:ff9b::102:304 2600::1'.split(' '))
    assert.equal(isPublicAddress(address), true, address)
})

describe('paths', () => {
  const [open, confined] = [new NodeLoader({ directory }), new NodeLoader({ directory, confine: true })]

  test('a path is found however a page or a system spelt it', async () => {
    const spellings = {
      'a b.txt': 'spaced',
      './inner/../a%20b.txt': 'spaced',
      '100%.txt': 'percent',
      '..\u00e9': 'accent',
    }
    for (const loader of [open, confined])
      for (const [src, text] of Object.entries(spellings)) assert.equal(await contentOf(loader, src), text)
  })

  test('a confined loader stays in its folder, and does not tell what is outside', async () => {
    const outside = at('uploads-other/x.txt')
    for (const src of [
      '../uploads-other/x.txt',
      '%2e%2e/uploads-other/x.txt',
      outside,
      pathToFileURL(outside).href,
      'link/x.txt',
    ]) {
      assert.equal(await contentOf(open, src), 'other')
      await assert.rejects(contentOf(confined, src), { name: 'InputError', code: 'path_refused' })
    }
    await assert.rejects(contentOf(confined, '../absent'), { code: 'path_refused' })
  })

  test('what cannot be found is named', async () => {
    for (const loader of [open, confined]) {
      await assert.rejects(contentOf(loader, 'no.mp4'), {
        name: 'InputError',
        message: 'no.mp4: there is no such file',
      })
      await assert.rejects(contentOf(loader, 'a\0b'), { name: 'InputError' })
    }
    await assert.rejects(
      contentOf(open, 'id:m', mashWith({ endpoint: 'no.png' })),
      /Logo \(no\.png\): there is no such file/,
    )
    await assert.rejects(contentOf(open, 'id:m', mashWith({})), /"m" has no resource/)
    await assert.rejects(contentOf(open, 'id:x', mashWith({})), /"x" is not in the mash/)
    for (const src of ['blob:null/1', 'gopher://127.0.0.1/x'])
      await assert.rejects(contentOf(open, src), /only paths and http/)
    await assert.rejects(contentOf(open, 'http://'), /not a valid address/)
  })

  test("a user's upload comes before the address in the mash", async () => {
    const upload = { path: at('uploads-other/x.txt'), name: 'Mine' }
    const findUpload = async ({ mediaId, src }) =>
      mediaId === 'mine' || src === 'mine.txt' ? upload : undefined
    const loader = new NodeLoader({ directory, confine: true, findUpload })
    assert.equal(await contentOf(loader, 'id:mine'), 'other')
    assert.equal(await contentOf(loader, 'mine.txt'), 'other')
    assert.equal(await contentOf(loader, 'id:m', mashWith({ endpoint: 'mine.txt' })), 'other')
    assert.equal(await contentOf(loader, 'id:m', mashWith({ endpoint: 'a b.txt' })), 'spaced')
  })

  test('a data address is a file until the loader is disposed of', async () => {
    makeFiles({ 'tone.wav': ['sine=d=0.5'] })
    const file = await confined.media(
      `src:data:audio/wav;base64,${readFileSync(at('tone.wav'), 'base64')}`,
      {},
    )
    assert.deepEqual([file.facts.type, file.facts.duration, file.name.length], ['audio', 0.5, 41])
    assert.equal(await contentOf(confined, 'data:,a%20b'), 'a b')
    await assert.rejects(contentOf(confined, 'data:;base64,*'), /not a valid data address/)
    await confined.dispose()
    assert.equal(existsSync(file.path), false)
  })
})

describe('downloads', () => {
  let requests = []
  let origin = ''
  let otherOrigin = ''
  const answer = (request, response) => {
    const tries = requests.push(request)
    const { pathname, searchParams } = new URL(request.url, origin)
    if (pathname === '/go') response.writeHead(302, { location: searchParams.get('to') ?? '/go' }).end()
    else if (pathname === '/absent') response.writeHead(404).end()
    else if (pathname === '/busy' || (pathname === '/flaky' && tries === 1)) response.writeHead(503).end()
    else if (pathname === '/flaky' && tries === 2)
      response.writeHead(200, { 'content-length': 99 }).write('part', () => request.socket.destroy())
    else if (pathname === '/stalls') response.write('part')
    else if (pathname === '/huge') response.writeHead(200, { 'content-length': 1e12 }).write('part')
    else if (pathname === '/unsized') response.write(Buffer.alloc(5000))
    else if (pathname !== '/silent') response.end('content')
  }
  const servers = [createServer(answer), createServer(answer)]
  before(async () => {
    await Promise.all(
      servers.map((server) => new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))),
    )
    ;[origin, otherOrigin] = servers.map((server) => `http://127.0.0.1:${server.address().port}`)
  })
  beforeEach(() => void (requests = []))
  after(() => servers.forEach((server) => server.close().closeAllConnections()))

  const cacheDirectory = at('cache')
  const loader = (limits = {}, options = {}) =>
    new NodeLoader({
      directory,
      cacheDirectory,
      allowPrivateAddresses: true,
      download: { retryDelay: 1, ...limits },
      ...options,
    })

  test('an address is fetched once, by all loaders that share a cache', async () => {
    const first = loader()
    const files = await Promise.all(
      ['#a', '#b', ''].map((hash) => first.file(`src:${origin}/once${hash}`, {})),
    )
    assert.deepEqual(await loader().file(`src:${origin}/once`, {}), files[0])
    assert.deepEqual([readFileSync(files[0].path, 'utf8'), requests.length], ['content', 1])
  })

  test('loopback is refused by number and by name, unless it is allowed', async () => {
    const guarded = loader({}, { allowPrivateAddresses: false })
    for (const host of ['127.0.0.1', 'localhost', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]'])
      await assert.rejects(contentOf(guarded, `${origin.replace('127.0.0.1', host)}/once`), {
        name: 'InputError',
        code: 'address_refused',
      })
    assert.equal(requests.length, 0)
    assert.equal(await contentOf(loader(), `${origin.replace('127.0.0.1', 'localhost')}/named`), 'content')
  })

  test('the address is checked again after a redirect', async () => {
    for (const target of [otherOrigin, otherOrigin.replace('127.0.0.1', 'localhost')]) {
      requests = []
      const options = { name: 'file', allows: () => requests.length === 0 }
      await assert.rejects(download(new URL(`${origin}/go?to=${target}`), at('saved'), options), {
        code: 'address_refused',
      })
      assert.equal(requests.length, 1)
    }
  })

  test('redirects are followed up to a limit, and headers go to the first origin only', async () => {
    const request = {
      endpoint: `${origin}/go?to=${otherOrigin}/x`,
      init: { headers: { Authorization: 'secret', Host: 'elsewhere' } },
    }
    assert.equal(await contentOf(loader(), 'id:m', mashWith(request)), 'content')
    assert.deepEqual(
      requests.map(({ headers }) => [headers.authorization, `http://${headers.host}`]),
      [
        ['secret', origin],
        [undefined, otherOrigin],
      ],
    )
    await assert.rejects(contentOf(loader({ redirects: 2 }), `${origin}/go`), /redirects more than 2 times/)
    assert.equal(requests.length, 2 + 3)
    await assert.rejects(
      contentOf(loader(), `${origin}/go?to=${pathToFileURL(at('uploads/100%.txt'))}`),
      /not http or https/,
    )
  })

  test('passing failures are tried again, and lasting ones are not', async () => {
    assert.equal(await contentOf(loader(), `${origin}/flaky`), 'content')
    await assert.rejects(contentOf(loader(), `${origin}/absent?token=secret`), {
      name: 'InputError',
      message: `${origin}/absent: cannot be downloaded, as the server answered 404`,
    })
    await assert.rejects(contentOf(loader({ retries: 2 }), `${origin}/busy`), /answered 503/)
    assert.equal(requests.length, 3 + 1 + 3)
  })

  test('size and time are limited, and nothing partial is kept', async () => {
    const kept = readdirSync(at('cache/sources'))
    const small = loader({}, { limits: { ...defaultLimits, uploadBytes: 1000 } })
    for (const path of ['huge', 'unsized'])
      await assert.rejects(contentOf(small, `${origin}/${path}`), /past the "uploadBytes" limit of 1000/)
    for (const path of ['stalls', 'silent']) {
      await assert.rejects(
        contentOf(loader({ idleTimeout: 50, retries: 1 }), `${origin}/${path}`),
        /nothing came for 0.05 s/,
      )
      await assert.rejects(
        contentOf(loader({ timeout: 50 }), `${origin}/${path}`),
        /takes longer than 0.05 s/,
      )
    }
    await assert.rejects(loader().file(`src:${origin}/stalls`, {}, AbortSignal.timeout(50)), {
      name: 'TimeoutError',
    })
    assert.deepEqual(readdirSync(at('cache/sources')), kept)
  })
})

test('the cache loses what is old, and then what was used least recently', async () => {
  mkdirSync(at('full/sources'), { recursive: true })
  for (const [name, hours] of Object.entries({
    busy: 1,
    recent: 10,
    older: 20,
    '.draft.tmp': 8,
    ancient: 1000,
  })) {
    writeFileSync(at(`full/sources/${name}`), name === 'ancient' ? '' : 'x'.repeat(10))
    utimesSync(at(`full/sources/${name}`), 0, Date.now() / 1000 - hours * 3600)
  }
  await pruneNotes(at('full'), 25)
  assert.deepEqual(
    readdirSync(at('full/sources')).filter((name) => !name.endsWith('.pruned')),
    ['busy', 'recent'],
  )
})
