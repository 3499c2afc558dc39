import assert from 'node:assert/strict'
import { join } from 'node:path'
import { after, before, describe, test } from 'node:test'
import { settleMash } from '../lib/mash/settle.ts'
import { soundPlan } from '../lib/scene/sound.ts'
import { graphFile } from '../server/media/fingerprint.ts'
import { probeFile } from '../server/media/probe.ts'
import { mixSound } from '../server/rendering/sound/mix.ts'
import { scratchFolder } from './support/folders.ts'
import { clickTimes, levelOf, makeNumberedVideo, readSound, runFfmpeg } from './support/media.ts'
import { launchBrowser } from './support/page.ts'
import { channelsOf, insecureHostFlag, startRigHost } from './support/playback.ts'

const folder = scratchFolder()
const path = (name: string) => join(folder, name)
const clicks = [0.3, 1.2, 2.9, 3.4, 4.6]
const clickFiles = {
  'clicks.m4a': ['-ar', '44100'],
  'clicks.mp3': [],
  'clicks.ogg': ['-ar', '22050'],
  'clicks.opus': [],
  'clicks.webm': [],
  'clicks.flac': [],
  'clicks.wav': ['-ar', '8000'],
}
let browser, host

function makeSound(name: string, channels: string[], rate: number, seconds: number, args: string[] = []) {
  runFfmpeg([
    '-f',
    'lavfi',
    '-i',
    `aevalsrc='${channels.join('|')}':s=${rate}:d=${seconds}`,
    ...args,
    path(name),
  ])
}
const tone = (hertz: number, level: number) => `${level}*sin(2*PI*${hertz}*t)`

before(async () => {
  makeNumberedVideo(path('clicks.mp4'), { rate: '25', seconds: 5, clicks })
  for (const [name, args] of Object.entries(clickFiles))
    runFfmpeg(['-i', path('clicks.mp4'), '-vn', ...args, path(name)])
  makeSound('stereo.m4a', [tone(440, 0.4), `${tone(700, 0.2)}*(1.2+sin(9*t))`], 44100, 8)
  makeSound('mono.ogg', [`${tone(300, 0.3)}*(0.3+t)`], 22050, 1.3)
  makeSound('noise.wav', ['0.3*(random(0)-0.5)', tone(5000, 0.1)], 96000, 3)
  makeSound(
    'surround.mp4',
    [200, 330, 500, 60, 810, 1300].map((hertz, index) => tone(hertz, 0.05 * (index + 1))),
    48000,
    2,
  )
  host = await startRigHost(folder)
  browser = await launchBrowser([insecureHostFlag])
})
after(async () => {
  await browser?.close()
  host?.close()
})

async function playerMix(page, mash, seconds: number, from = 0) {
  return channelsOf(
    await page.evaluate(
      ([mash, ...span]) => rig.load(mash).then(() => mixDown(rig, ...span)),
      [mash, seconds, from],
    ),
  )
}

async function serverMix(mash, seconds: number) {
  const files = new Map()
  for (const { content } of mash.tracks.flatMap(({ clips }) => clips))
    files.set(`src:${content.src}`, await probeFile(await graphFile(path(content.src), content.src)))
  const factsOf = (source) => files.get(source).facts
  const bytes = await mixSound(soundPlan(settleMash(mash, factsOf), factsOf), files, {
    from: 0,
    to: seconds,
  }).toArray()
  return channelsOf(Buffer.concat(bytes).toString('base64'))
}

const gain = [
  { time: 0, value: 0.2, easing: 'ease-in' },
  { time: 1, value: 1.5 },
]
const everything = {
  tracks: [
    {
      clips: [
        { duration: 1.5, content: { src: 'stereo.m4a', trim: 0.37, fadeIn: 0.4, gain } },
        { duration: 1.5, content: { src: 'surround.mp4', fadeOut: 0.3 }, transition: { duration: 0.5 } },
        { duration: 1, content: { src: 'noise.wav', speed: 1.6, trim: 0.2 } },
        { duration: 1, content: { src: 'stereo.m4a', speed: 0.6 } },
        { duration: 1.5, content: { src: 'mono.ogg', loop: true, trim: 1.1 } },
      ],
    },
    { clips: [{ start: 0.5, duration: 1, content: { src: 'mono.ogg', gain: 0.5, trim: 0.6 } }] },
    { muted: true, clips: [{ content: { src: 'noise.wav' } }] },
  ],
}

for (const plainHttp of [false, true])
  describe(plainHttp ? 'on plain HTTP' : 'with WebCodecs', () => {
    let page
    before(async () => (page = await host.open(browser, { plainHttp })))
    after(async () => {
      assert.deepEqual([...page.faults, ...(await page.evaluate(() => rig.errors))], [])
      await page.close()
    })

    test("the mix is within 0.5 dB of the export's in every tenth of a second", async () => {
      const [played, exported] = [await playerMix(page, everything, 6), await serverMix(everything, 6)]
      for (const side of [0, 1])
        for (let at = 0; at < 5.95; at += 0.1) {
          const [own, other] = [played, exported].map((mix) => levelOf(mix[side], at, at + 0.1))
          assert.ok(
            other > -70 && Math.abs(own - other) <= 0.5,
            `channel ${side} at ${at} s: ${own} against ${other} dB`,
          )
        }
    })

    for (const src of ['clicks.mp4', ...Object.keys(clickFiles)])
      test(`the clicks of ${src} land within 3 ms`, async () => {
        const clips = [
          { start: 0.2, duration: 4.8, content: { src } },
          { duration: 1, content: { src, trim: 2.777 } },
        ]
        const found = clickTimes((await playerMix(page, { fps: 25, tracks: [{ clips }] }, 6))[0])
        const expected = [...clicks.map((time) => time + 0.2), 5.123, 5.623]
        assert.equal(found.length, expected.length, `${found}`)
        assert.ok(
          found.every((time, index) => Math.abs(time - expected[index]) < 0.003),
          `${found} against ${expected}`,
        )
      })

    test('a tone has no click where it is split, nor where the pieces that it is decoded in join', async () => {
      const clips = [
        { duration: 0.9, content: { src: 'stereo.m4a' } },
        { duration: 6.5, content: { src: 'stereo.m4a', trim: 0.9 } },
      ]
      const [left] = await playerMix(page, { tracks: [{ clips }] }, 7, 0.2)
      const turn = 2 * Math.cos((2 * Math.PI * 440) / 48000)
      const worst = left
        .subarray(2)
        .reduce((most, sample, at) => Math.max(most, Math.abs(sample - turn * left[at + 1] + left[at])), 0)
      assert.ok(levelOf(left) > -12 && worst < 0.005, `the tone jumps by ${worst}`)
    })

    test('gives peaks for waveforms', async () => {
      const peaks = await page.evaluate(async () => [
        ...(await rig.sources.peaks('src:clicks.flac', 1, 5, 8)),
      ])
      assert.deepEqual(
        peaks.map((peak) => peak > 0.5),
        [true, false, false, true, true, false, false, true],
      )
    })
  })

describe('playing', () => {
  let page
  const mash = {
    width: 192,
    height: 108,
    fps: 25,
    tracks: [{ clips: [{ duration: 1.6, content: { src: 'clicks.mp4' } }] }],
  }
  before(async () => {
    page = await host.open(browser)
    // Records what is sent to the speakers, and when the context is to play it.
    await page.evaluate(() => {
      window.blocks = []
      const { start } = AudioBufferSourceNode.prototype
      AudioBufferSourceNode.prototype.start = function (when) {
        window.audio = this.context
        blocks.push({ when, samples: this.buffer.getChannelData(0).slice() })
        start.call(this, when)
      }
    })
  })

  test('a file lasts as long as its sound, without the padding of its encoder', async () => {
    for (const src of ['clicks.mp3', 'clicks.ogg', 'clicks.opus', 'clicks.flac', 'clicks.wav']) {
      const { duration } = await page.evaluate((src) => rig.sources.learn(`src:${src}`), src)
      assert.ok(
        Math.abs(duration - readSound(path(src)).length / 48000) < 0.001,
        `${src} lasts ${duration} s`,
      )
    }
  })

  test('each frame shows when the speakers reach its sound', async () => {
    const { shown, heard } = await page.evaluate(async (mash) => {
      await rig.load(mash)
      const shown = []
      await rig.playThrough(() => {
        const { contextTime, performanceTime } = audio.getOutputTimestamp()
        shown.push([
          numberOn(rig.playback.canvas),
          contextTime + (performance.now() - performanceTime) / 1000,
        ])
      })
      const heard = blocks.flatMap(({ when, samples }) => {
        const index = samples.findIndex((sample) => sample > 0.25)
        return index < 0 ? [] : [when + index / 48000]
      })
      return { shown, heard }
    }, mash)
    // A busy machine can make a frame late, but never early, and it does not make them all late.
    const lateness = shown
      .filter(([number]) => number >= 30)
      .map(([number, time]) => time - heard.at(-1) - (number / 25 - 1.2))
    assert.ok(lateness.length && Math.min(...lateness) > -0.03 && Math.min(...lateness) < 0.12, `${lateness}`)
  })

  test('an edit is heard without stopping, and the meter follows it', async () => {
    const levels = await page.evaluate(async () => {
      const withGain = (gain) =>
        rig.sources.settle({ id: 'same', tracks: [{ clips: [{ content: { src: 'stereo.m4a', gain } }] }] })
      const [loud, quiet] = [await withGain(1), await withGain(0.25)]
      rig.set(loud)
      await rig.playback.seek(3)
      const levels = []
      await rig.playThrough(() => {
        const [left] = rig.playback.levels()
        if (left) levels.push(Math.round(left * 10))
        if (left && rig.store.mash === loud) rig.set(quiet)
        if (levels.at(-1) === 1) rig.playback.pause()
      })
      return [...new Set(levels), rig.playback.playing, ...rig.errors]
    })
    assert.deepEqual(levels, [4, 1, false])
  })

  test('shuttling keeps the pitch', async () => {
    const crossings = await page.evaluate(async () => {
      await rig.load({ tracks: [{ clips: [{ duration: 1, content: { src: 'stereo.m4a' } }] }] })
      blocks.length = 0
      await rig.playThrough(() => {}, 2)
      const { samples } = blocks[1]
      return (
        (samples.filter((sample, at) => sample >= 0 && samples[at - 1] < 0).length * 48000) / samples.length
      )
    })
    assert.ok(Math.abs(crossings - 440) <= 10, `${crossings} Hz`)
  })
})
