import assert from 'node:assert/strict'
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { before, describe, test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { waitFor } from './support/cli.ts'
import { distFolder, projectFolder, scratchFolder } from './support/folders.ts'
import { colorDistance, pixelAt, readFrames } from './support/media.ts'
import { launchBrowser, openUrl, startHost } from './support/page.ts'

async function run(cwd: string, program: string, ...args: string[]) {
  try {
    return (await promisify(execFile)(program, args, { cwd, maxBuffer: 2 ** 26 })).stdout
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`)
  }
}

async function emptyProjectWith(...packages: string[]) {
  const folder = scratchFolder()
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }')
  await run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...packages)
  return folder
}

const mash = {
  width: 160,
  height: 90,
  color: '#008800',
  tracks: [{ clips: [{ duration: 0.2, container: { type: 'text', text: 'I', size: 0.9, weight: 900 } }] }],
}

async function checkRender(folder: string) {
  writeFileSync(join(folder, 'mash.json'), JSON.stringify(mash))
  await run(folder, 'npx', '--no', 'media-masher', 'render', 'mash.json', '-o', 'out.mp4', '--no-cache')
  const frames = readFrames(join(folder, 'out.mp4'))
  assert.equal(frames.length, 6)
  assert.ok(colorDistance(pixelAt(frames[0], 0.1, 0.1), [0, 136, 0]) <= 3)
  assert.ok(colorDistance(pixelAt(frames[0], 0.5, 0.5), [255, 255, 255]) <= 20)
}

async function checkServe(folder: string) {
  const args = ['--no', 'media-masher', 'serve', '--port', '0', '--data', 'data']
  const child = spawn('npx', args, { cwd: folder, detached: true })
  let said = ''
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (said += chunk))
  const closed = once(child, 'close')
  try {
    const url = await waitFor(() => {
      assert.equal(child.exitCode, null, said)
      return /http:\/\/[\w.]+:\d+/.exec(said)?.[0]
    })
    assert.match(await (await fetch(url)).text(), /<media-masher/)
    for (const path of ['client/media-masher.js', 'client/lit.js', 'lib/index.js'])
      assert.equal((await fetch(`${url}/${path}`)).status, 200, path)
    assert.match(await (await fetch(`${url}/api/apis.json`)).text(), /shape-heart/)
  } finally {
    // Its own process group, since npx does not pass every signal on.
    if (child.exitCode === null) process.kill(-child.pid, 'SIGTERM')
    await closed
  }
}

describe('the four tarballs in an empty folder', () => {
  let folder: string
  before(async () => {
    const tarballs = ['client', 'lib', 'ffmpeg', 'server'].map((part) =>
      join(distFolder, part, 'package.tgz'),
    )
    folder = await emptyProjectWith(...tarballs)
  })

  test('render', () => checkRender(folder))
  test('serve', () => checkServe(folder))

  test('import in Node, with types that catch mistakes', async () => {
    const imports = `import '@mashermedia/client/media-masher.js'
      import '@mashermedia/client/media-masher-player.js'
      import '@mashermedia/server'
      import { validateMash } from '@mashermedia/lib'
      import { Command } from '@mashermedia/ffmpeg'
      import { compile, input, output } from '@mashermedia/ffmpeg/graph'
      console.log(validateMash({ fps: 25 }).fps, typeof Command, compile(output(input('a.mp4').video, 'b.mp4')).length > 2)`
    writeFileSync(join(folder, 'use.js'), imports)
    assert.equal(await run(folder, process.execPath, 'use.js'), '25 function true\n')
    writeFileSync(
      join(folder, 'use.ts'),
      `${imports}
      const element = document.createElement('media-masher')
      element.options.phrase.record = { play: 'Start' }
      element.options.plugins.element = (host, builtIn) => ({ phrase: (args) => builtIn.phrase(args) })
      element.options.plugins.own = (host) => ({ connect: () => host.report('Hello') })
      element.addEventListener('mm-change', (event) => console.log(event.detail.mash.fps?.toFixed()))
      await element.load({ fps: 25 })
      // @ts-expect-error
      await element.load({ fps: '25' })
      // @ts-expect-error
      element.options.apis.apiOptions = [{ id: 'no user' }]`,
    )
    const flags = '--noEmit --strict --skipDefaultLibCheck --target es2022 --module nodenext use.ts'.split(
      ' ',
    )
    await run(folder, process.execPath, join(projectFolder, 'node_modules/typescript/bin/tsc'), ...flags)
  })

  test('describe both elements in a Custom Elements Manifest', () => {
    const read = (name: string) =>
      JSON.parse(readFileSync(join(folder, 'node_modules/@mashermedia/client', name), 'utf8'))
    const [editor, player] = read(read('package.json').customElements).modules.map(
      ({ declarations }) => declarations[0],
    )
    const names = (list) =>
      list
        .map(({ name }) => name)
        .sort()
        .join(' ')
    assert.deepEqual([editor.tagName, editor.slots.length, editor.cssParts.length], ['media-masher', 52, 52])
    assert.equal(names(editor.attributes), 'apis icons local phrases')
    assert.equal(names(editor.events), 'mm-change mm-encode mm-error mm-ready mm-save')
    assert.equal(
      names(editor.members),
      'apis currentTime duration find icon icons load local mash options pause paused phrase phrases play plugin seek snapshot toJSON',
    )
    assert.deepEqual(
      [player.tagName, names(player.attributes)],
      ['media-masher-player', 'controls loop muted phrases src'],
    )
  })

  test('work in a Vite app, built and in development', async (context) => {
    writeFileSync(
      join(folder, 'index.html'),
      `<!doctype html><script type="module">import '@mashermedia/client/media-masher.js'</script>
      <media-masher apis="./client/json/apis.json"></media-masher>`,
    )
    const vite = await import('vite')
    const settings = {
      root: folder,
      logLevel: 'error',
      server: { host: '127.0.0.1', port: 0, watch: null },
    } as const
    await vite.build(settings)
    const [host, browser] = await Promise.all([startHost({ folder: join(folder, 'dist') }), launchBrowser()])
    const development = await (await vite.createServer(settings)).listen()
    context.after(() => Promise.all([browser.close(), host.close(), development.close()]))
    for (const url of [`${host.url}/index.html`, development.resolvedUrls.local[0]]) {
      const page = await openUrl(browser, url)
      await page.getByRole('button', { name: 'Play', exact: true }).locator('svg').waitFor()
      await page.getByText('Heart', { exact: true }).waitFor()
      const pixel = await page.evaluate(async (mash) => {
        await element.load(mash)
        const painter = new OffscreenCanvas(1, 1).getContext('2d')
        painter.drawImage(await createImageBitmap(await element.snapshot()), -80, -45)
        return [...painter.getImageData(0, 0, 1, 1).data]
      }, mash)
      assert.deepEqual(pixel, [255, 255, 255, 255], url)
      assert.deepEqual(
        [await page.evaluate(() => events.filter(({ type }) => type === 'mm-error')), page.faults],
        [[], []],
      )
    }
  })
})

test('the repository installs through git, and then renders and serves', async () => {
  // A copy of the working files, so that the test sees what is not committed yet.
  const repository = scratchFolder()
  const files = await run(
    projectFolder,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  )
  for (const file of files.split('\0'))
    if (file && existsSync(join(projectFolder, file)))
      cpSync(join(projectFolder, file), join(repository, file))
  await run(repository, 'git', 'init', '--quiet')
  await run(repository, 'git', 'add', '--all')
  await run(
    repository,
    'git',
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.invalid',
    'commit',
    '--quiet',
    '--no-gpg-sign',
    '--message=Copy',
  )
  const folder = await emptyProjectWith(`git+${pathToFileURL(repository)}`)
  await checkRender(folder)
  await checkServe(folder)
})
