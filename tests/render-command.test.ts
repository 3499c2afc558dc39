import assert from 'node:assert/strict'
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { runCli, startCli, waitFor } from './support/cli.ts'
import { scratchFolder } from './support/folders.ts'
import { frameNumber, makeNumberedVideo, readFrames } from './support/media.ts'

const cwd = scratchFolder()
const env = { XDG_CACHE_HOME: join(cwd, 'home-cache') }
const oddName = `-it's 100% [a,b;c]: 日本.MP4`
mkdirSync(join(cwd, 'film'))
makeNumberedVideo(join(cwd, 'film', oddName), { rate: '10', seconds: 2 })
writeFileSync(join(cwd, 'film', 'notes.mp4'), 'Not a video at all.')

function mashFile(name, mash) {
  writeFileSync(
    join(cwd, 'film', name),
    typeof mash === 'string' ? mash : JSON.stringify({ width: 192, height: 108, fps: 10, ...mash }),
  )
  return join('film', name)
}
const ofClips = (...clips) => ({ tracks: [{ clips }] })
const good = mashFile('good.json', ofClips({ content: { src: oddName, trim: 1.5 } }))

test('paths start from the mash, any name works, and the default cache serves the second run', async () => {
  const args = ['render', good, '-o', '-out 50%.mp4', '--json']
  const first = await runCli(args, { cwd, env })
  assert.equal(first.code, 0, first.stderr)
  assert.match(first.stderr, /Rendering 100%/)
  assert.deepEqual(JSON.parse(first.stdout), {
    outputs: [
      {
        outputType: 'video',
        format: 'mp4',
        file: '-out 50%.mp4',
        width: 192,
        height: 108,
        frames: 5,
        duration: 0.5,
      },
    ],
    segments: { rendered: 1, cached: 0, copied: 0 },
    warnings: [],
  })
  assert.deepEqual(readFrames(join(cwd, '-out 50%.mp4')).map(frameNumber), [15, 16, 17, 18, 19])
  assert.deepEqual(JSON.parse((await runCli(args, { cwd, env })).stdout).segments, {
    rendered: 0,
    cached: 1,
    copied: 0,
  })
  assert.equal(JSON.parse((await runCli([...args, '--no-cache'], { cwd, env })).stdout).segments.cached, 0)
})

test('bad input exits with 2 and a message, and leaves an earlier output alone', async () => {
  writeFileSync(join(cwd, 'kept.mp4'), 'earlier')
  const refusals = [
    [['missing.json'], /Cannot read "missing.json": there is no such file/],
    [[mashFile('broken.json', '{\n"width": 1,,\n}')], /broken\.json.*line 2/],
    [
      [mashFile('field.json', ofClips({ duration: 'long' }))],
      /tracks\[0\]\.clips\[0\]\.duration: found "long"/,
    ],
    [
      [mashFile('gone.json', ofClips({}, { content: { src: 'gone.mp4' } }))],
      /clips\[1\]\.content\.src: .*gone\.mp4/,
    ],
    [[mashFile('text.json', ofClips({ content: { src: 'notes.mp4' } }))], /notes\.mp4/],
    [[mashFile('id.json', ofClips({ content: { mediaId: 'nobody' } }))], /content\.mediaId: .*nobody/],
    [
      [mashFile('font.json', ofClips({ container: { type: 'text', text: 'a', font: 'lost' } }))],
      /container\.font: .*lost/,
    ],
    [[good, '--crf', '99'], /--crf: found 99, but expected a number from 0 to 51/],
    [[good, '--width', 'wide'], /--width: found "wide"/],
    [[good, '--type', 'film'], /--type: .* one of video, audio/],
    [[good, '--cache', good], /The cache ".*good.json" is not a folder/],
    [
      [mashFile('shape.json', ofClips({ container: { type: 'shape', mediaId: 'lost' } }))],
      /container\.mediaId: .*no shape "lost"/,
    ],
    [[good, '--speed', '2'], /Unknown option '--speed'[^]*Usage:/],
    [[], /MASH\.json is missing/],
  ] as const
  for (const [args, message] of refusals) {
    const { code, stdout, stderr } = await runCli(['render', ...args, '-o', 'kept.mp4'], { cwd, env })
    assert.deepEqual([code, stdout], [2, ''], stderr)
    assert.match(stderr, message)
    assert.doesNotMatch(stderr, /\n\s+at /)
  }
  assert.equal(readFileSync(join(cwd, 'kept.mp4'), 'utf8'), 'earlier')
  const limited = await runCli(['render', good, '-o', 'kept.mp4'], {
    cwd,
    env: { MEDIA_MASHER_LIMIT_MASH_BYTES: '10' },
  })
  assert.match(limited.stderr, /"mashBytes" limit of 10/)
})

test('a missing FFmpeg is said plainly, and exits with 1', async () => {
  const { code, stderr } = await runCli(['render', good, '-o', 'none.mp4'], {
    cwd,
    env: { ...env, FFMPEG_PATH: join(cwd, 'no-ffmpeg') },
  })
  assert.deepEqual([code, /FFMPEG_PATH/.test(stderr), existsSync(join(cwd, 'none.mp4'))], [1, true, false])
})

for (const signal of ['SIGKILL', 'SIGINT'] as const) {
  test(`a render ended by ${signal} leaves no output, and the next one resumes`, async () => {
    const cache = scratchFolder()
    const clips = Array.from({ length: 8 }, (_, at) => ({
      duration: 1,
      content: { src: oddName, trim: at / 10 },
    }))
    const args = [
      'render',
      mashFile('long.json', ofClips(...clips)),
      '-o',
      `${signal}.mp4`,
      '--cache',
      cache,
      '--json',
    ]
    const { child, done } = startCli(args, { cwd })
    const parts = join(cache, 'parts')
    await waitFor(() => existsSync(parts) && readdirSync(parts).some((name) => /^segment.*size$/.test(name)))
    child.kill(signal)
    assert.notEqual((await done).code, 0)
    assert.equal(existsSync(join(cwd, `${signal}.mp4`)), false)

    const { segments } = JSON.parse((await runCli(args, { cwd })).stdout)
    assert.ok(segments.cached > 0 && segments.cached + segments.rendered === 8)
    assert.deepEqual(
      readFrames(join(cwd, `${signal}.mp4`)).map(frameNumber),
      clips.flatMap((_, at) => Array.from({ length: 10 }, (_, into) => at + into)),
    )
    assert.deepEqual(readdirSync(join(cache, 'work')), [])
  })
}
