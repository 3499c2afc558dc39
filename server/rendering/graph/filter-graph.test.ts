import assert from 'node:assert/strict'
import { join } from 'node:path'
import { test } from 'node:test'
import { createCanvas, loadImage, Path2D } from '@napi-rs/canvas'
import sharp from 'sharp'
import { Command, output } from '../../../ffmpeg/index.ts'
import { settleMash } from '../../../lib/mash/settle.ts'
import { paintScene } from '../../../lib/paint/scene.ts'
import { effects } from '../../../lib/scene/effects.ts'
import { sceneAt } from '../../../lib/scene/scene.ts'
import { transitions } from '../../../lib/scene/transitions.ts'
import { scratchFolder } from '../../../tests/support/folders.ts'
import { readFrames } from '../../../tests/support/media.ts'
import { seeded } from '../../../tests/support/random.ts'
import { renderIn } from '../../../tests/support/render.ts'
import { Assets } from '../assets.ts'
import { NodeLoader } from '../loader/node-loader.ts'
import { stretchesOf } from '../segments/sections.ts'
import { filterGraphs } from './filter-graph.ts'
import { samplings } from './stage.ts'

const folder = scratchFolder()
const pictures = {}
for (const [name, alpha] of [
  ['solid.png', 1],
  ['glass.png', 0.2],
] as const) {
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="61" height="47"><linearGradient id="g" x2="1" y2="0.6"><stop stop-color="#d05020"/><stop offset="1" stop-color="#2080c0" stop-opacity="${alpha}"/></linearGradient><rect width="61" height="47" fill="url(#g)"/></svg>`
  const image = sharp(Buffer.from(svg))
  await (alpha < 1 ? image : image.removeAlpha()).png().toFile(join(folder, name))
  pictures[`src:${name}`] = await loadImage(join(folder, name))
}

/** What the player's painter draws, here on Skia. */
async function painterOf(given) {
  const assets = await Assets.load(given, new NodeLoader({ directory: folder }))
  await assets.loadText({ text: 'Ag' })
  const mash = settleMash(given, assets.factsOf)
  const blank = ({ width, height }) => createCanvas(width, height).getContext('2d')
  const host = {
    scratch: (_, size) => blank(size),
    path: (data) => new Path2D(data),
    picture: ({ source }) => ({ image: pictures[source], width: 61, height: 47 }),
    text: assets.textPainter,
  }
  return (frame) => {
    const context = blank(mash)
    paintScene(context, sceneAt(mash, frame, assets.factsOf), host)
    return context.getImageData(0, 0, mash.width, mash.height).data
  }
}

/** The frames of a render whose mean error is `limit` levels or more. */
async function differences(mash, file, limit) {
  const [paint, rendered] = await Promise.all([painterOf(mash), renderIn(folder, mash, { file, crf: 1 })])
  const frames = readFrames(rendered.file)
  assert.equal(frames.length, rendered.outputs[0].frames)
  return frames.flatMap(({ data }, frame) => {
    const painted = paint(frame)
    const mean =
      data.reduce((sum, value, at) => sum + Math.abs(value - painted[at + Math.floor(at / 3)]), 0) /
      data.length
    return mean < limit ? [] : [`frame ${frame} is off by ${mean.toFixed(1)} levels`]
  })
}

function awkwardClip(random) {
  const animated = (pick) => (random.chance(0.3) ? [0, 0.3].map((time) => ({ time, value: pick() })) : pick())
  const number = (usual, ...odd) => animated(() => (random.chance(0.3) ? random.pick(odd) : usual()))
  const place = () => number(() => random.between(0.2, 0.8), -0.4, 0, 0.5, 1, 1.49)
  const extent = () => number(() => random.between(0.3, 1.2), 0, 0.004, 0.02, 1, 7, 60)
  const type = random.pick(['rect', 'rect', 'rect', 'shape', 'image', 'text'])
  const effect = () => ({
    type: random.pick(Object.keys(effects)),
    color: '#2080c0',
    blend: 0.2,
    contrast: 1.4,
    saturation: 2.5,
    radius: 0.03,
  })
  return {
    duration: 0.4,
    content: {
      src: random.pick(['solid.png', 'solid.png', 'glass.png', undefined]),
      color: animated(() => random.pick(['#30c060', '#e0e02080'])),
      fit: random.pick(['contain', 'cover', 'stretch']),
      crop: random.pick([undefined, { left: 0.3, top: 0.1 }, { left: 0.49, right: 0.5 }]),
      flipX: random.chance(0.3),
      flipY: random.chance(0.3),
    },
    container: {
      ...{
        type,
        path: 'M0 0L9 3L2 8Z',
        src: 'glass.png',
        text: 'Ag',
        size: 0.7,
        stroke: random.pick([undefined, {}]),
      },
      ...{ x: place(), y: place(), width: extent(), height: extent(), radius: random.pick([0, 0, 0.2, 9]) },
      rotation: number(() => 0, 90, 180, 360, -17),
      opacity: number(() => 1, 0, 0.5),
    },
    effects: Array.from({ length: random.pick([0, 0, 1, 2]) }, effect),
    transition: random.chance(0.3)
      ? { type: random.pick(Object.keys(transitions)), duration: 0.2 }
      : undefined,
  }
}

const [firstSeed, seeds = 2] = (process.env.MEDIA_MASHER_SEED ?? '1').split('+').map(Number)
for (let seed = firstSeed; seed < firstSeed + seeds; seed++) {
  const [file, width, height] = seed % 2 ? ['.mp4', 96, 54] : [`${seed}-%d.png`, 97, 55]
  test(`boxes that are tiny, huge or off the frame come out as the painter draws them (seed ${seed})`, async () => {
    const random = seeded(seed)
    const tracks = [0, 1].map(() => ({ clips: Array.from({ length: 20 }, () => awkwardClip(random)) }))
    const mash = JSON.parse(
      JSON.stringify({ width, height, fps: 10, color: random.pick(['#202020', '#403070']), tracks }),
    )
    assert.deepEqual(await differences(mash, file, 4), [])
  })
}

const keyed = (from, to) => [
  { time: 0, value: from },
  { time: 0.8, value: to },
]
const small = { width: 96, height: 54, fps: 10, color: '#403070' }
const solid = { src: 'solid.png', fit: 'cover' }
const oneSecond = (container, content = solid, rest = {}) => ({ duration: 1, content, container, ...rest })
// The keys are 8 frames apart, so these move by 14 and 4 pixels a frame: in from one side, and out at the other.
const across = { x: keyed(-8 / 96, 104 / 96), y: keyed(10 / 54, 42 / 54) }
const letters = { type: 'text', text: 'Ag', size: 0.7 }

test('each shortcut for moving layers and transitions draws what the painter draws', async () => {
  const zoom = { x: keyed(0.5, 0.57), width: keyed(1, 1.6), height: keyed(1, 1.6) }
  const clips = [
    oneSecond({ ...across, width: 0.25, height: 20 / 54 }),
    oneSecond({ ...across, ...letters, stroke: {}, opacity: keyed(0.2, 1) }),
    oneSecond({ x: keyed(0.1, 0.93), y: keyed(0.8, 0.31), width: 0.3, height: 0.4, radius: 0.1 }),
    oneSecond({ ...letters, x: keyed(0.2, 0.77) }, { color: 'white' }),
    oneSecond(zoom),
    oneSecond(zoom, { ...solid, flipX: true, flipY: true, crop: { left: 0.3, top: 0.1 } }),
    oneSecond({ width: keyed(0.4, 0.9), y: keyed(0.3, 0.6) }, { src: 'solid.png' }),
    oneSecond({}, { color: 'yellow' }, { transition: { type: 'slide', duration: 0.7 } }),
    oneSecond({}, solid),
    oneSecond({ opacity: 0.6 }, { color: 'cyan' }, { transition: { type: 'wipe', duration: 0.7 } }),
    oneSecond({ x: 33.5 / 96, width: 31 / 96, height: 27 / 54 }, { src: 'glass.png', fit: 'stretch' }),
  ]
  const mash = { ...small, tracks: [{ clips }] }
  assert.deepEqual(await differences(mash, 'shortcuts-%d.png', 1.5), [])
  assert.deepEqual(await differences(mash, '.mp4', 3), [])
})

test('whole-pixel motion, slides and pans over stills need no `perspective`, and a turn does', async () => {
  const warps = async (...clips) => {
    const given = { ...small, tracks: [{ clips }] }
    const assets = await Assets.load(given, new NodeLoader({ directory: folder }))
    await assets.loadText({ text: 'Ag' })
    const reel = { mash: settleMash(given, assets.factsOf), assets }
    const sections = await stretchesOf(reel, { start: 0, end: 10 })
    const stream = await filterGraphs(reel, sections, samplings.half)
    return String(new Command(output(stream, 'out.mp4'))).includes('perspective')
  }
  const inset = { width: 0.25, height: 20 / 54 }
  const slide = { transition: { type: 'slide', duration: 0.7 } }
  const glass = { src: 'glass.png', fit: 'stretch' }
  assert.equal(await warps(oneSecond({ ...across, ...inset }, glass)), false)
  assert.equal(await warps(oneSecond({ ...across, ...letters }, glass)), false)
  assert.equal(await warps(oneSecond({}, glass), oneSecond({}, glass, slide)), false)
  assert.equal(await warps(oneSecond({ width: keyed(1, 1.3), height: keyed(1, 1.3) })), false)
  assert.equal(await warps(oneSecond({ ...inset, rotation: keyed(0, 40) })), true)
})

test('a narrow picture is blurred as a wide one is', async () => {
  const effects = [{ type: 'blur', radius: 0.05 }]
  const clips = [2, 8, 16, 17].map((width) =>
    oneSecond({ width: width / 96 }, { src: 'solid.png', fit: 'stretch' }, { duration: 0.1, effects }),
  )
  assert.deepEqual(await differences({ ...small, tracks: [{ clips }] }, 'narrow-%d.png', 1.5), [])
})
