import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import { numberAt } from '../scene/animate.ts'
import { soundPlan } from '../scene/sound.ts'
import { addCaption, addColor, addMedia, addTitle } from './add.ts'
import { addEffect, changeClip, setSpeed, setTiming } from './change.ts'
import { copyClips, duplicateClips, pasteClips } from './clipboard.ts'
import { findClip } from './clips.ts'
import { detachAudio } from './detach.ts'
import { addKeyframe, moveKeyframe, removeKeyframe, setEasing, setValues, valueAt } from './keyframes.ts'
import { changeMash, setRangePoint } from './mash.ts'
import { refreshMedia, removeMedia, replaceMedia } from './media.ts'
import { moveClips } from './move.ts'
import { closeGap, removeClips } from './remove.ts'
import { splitClips } from './split.ts'
import { factsOf, font, image, layout, mashOf, shape, sound, video } from './testing/mashes.ts'
import { addTrack, changeTrack, moveTrack, removeTrack } from './tracks.ts'
import { setTransition } from './transition.ts'
import { rollCut, slipClip, trimClip } from './trim.ts'

const shot = (id: string, more = {}) => ({ id, duration: 2, content: { mediaId: 'video', trim: 3 }, ...more })
const dense = mashOf([{ dense: true, clips: [shot('a'), shot('b'), shot('c')] }])
const sparse = mashOf([{ clips: [shot('a'), shot('b'), shot('c', { start: 7 })] }])
const clipOf = (mash, id: string) => findClip(mash, id).clip
const lays = (mash, ...expected: string[]) => assert.deepEqual(layout(mash), expected)

describe('adding', () => {
  it('puts pictures at the end of the main track, titles above and sound beneath', () => {
    let { mash } = addMedia(dense, image, { frame: 5 })
    mash = addTitle(mash, 'One', { frame: 5 }).mash
    mash = addTitle(mash, 'Two', { frame: 10 }).mash
    mash = addTitle(mash, 'Three', { frame: 50 }).mash
    mash = addMedia(mash, sound, { frame: 5 }).mash
    mash = addMedia(mash, video).mash
    lays(mash, '* 5-45', 'a 0-20, b 20-40, c 40-60, * 60-90, * 90-190', '* 5-35, * 50-80', '* 10-40')
  })

  it('goes into the nearest cut of a dense track, and overwrites nothing on a sparse one', () => {
    lays(addColor(dense, 'red', { track: 0, frame: 24 }).mash, 'a 0-20, * 20-50, b 50-70, c 70-90')
    lays(addColor(sparse, 'red', { track: 0, frame: 35 }).mash, 'a 0-20, b 20-40, * 40-70, c 70-90')
    lays(addColor(sparse, 'red', { track: 0, frame: 18 }).mash, 'a 0-20, * 20-50, b 50-70, c 70-90')
  })

  it('lists a font or a shape, and keeps the proportions of the shape', () => {
    const titled = addMedia(dense, font)
    assert.equal(clipOf(titled.mash, titled.clipIds[0]).container.font, 'font')
    assert.equal(titled.mash.media.at(-1), font)
    const { mash, clipIds } = addMedia(dense, shape)
    const { width, height } = clipOf(mash, clipIds[0]).container as Record<string, number>
    assert.ok(Math.abs((width * 1920) / (height * 1080) - 2) < 0.001)
  })

  it('fits a caption into the next gap, and keeps other clips off a caption track', () => {
    const cues = [0, 3].map((start) => ({ start, duration: 2, container: { text: 'Hi' } }))
    const mash = addTrack(dense, { captions: {}, clips: cues })
    assert.equal(layout(addCaption(mash, 1, 5, 'New').mash)[1], '* 0-20, * 20-30, * 30-50')
    assert.equal(addMedia(mash, image, { track: 1 }).mash.tracks[1], mash.tracks[1])
    assert.equal(moveClips(mash, 'a', { tracks: 1 }), mash)
    assert.equal(moveClips(mash, mash.tracks[1].clips[0].id, { tracks: 1 }), mash)
  })

  it('refuses to pass a limit, and names it', () => {
    assert.throws(() => addColor(sparse, 'red', { track: 0, frame: 432_000 }), /"seconds" limit/)
    const full = mashOf(Array.from({ length: 200 }, () => ({})))
    assert.throws(() => addTrack(full), /"tracks" limit/)
  })
})

describe('moving', () => {
  it('reorders a dense track once the middle of a neighbour is passed', () => {
    assert.equal(moveClips(dense, 'a', { frames: 9 }), dense)
    lays(moveClips(dense, 'a', { frames: 11 }), 'b 0-20, a 20-40, c 40-60')
    lays(moveClips(dense, 'c', { frames: -99 }), 'c 0-20, a 20-40, b 40-60')
  })

  it('stops at a neighbour on a sparse track, and keeps a group together', () => {
    lays(moveClips(sparse, 'b', { frames: 35 }), 'a 0-20, b 50-70, c 70-90')
    lays(moveClips(sparse, ['a', 'c'], { frames: 40 }), 'b 20-40, a 40-60, c 110-130')
    lays(moveClips(sparse, ['b', 'c'], { frames: 5 }), 'a 0-20, b 25-45, c 75-95')
  })

  it('makes a track past the top or the bottom, and closes the gap left in a dense one', () => {
    lays(moveClips(dense, 'b', { tracks: 1, frames: 3 }), 'a 0-20, c 20-40', 'b 23-43')
    lays(moveClips(sparse, 'b', { tracks: -5 }), 'b 20-40', 'a 0-20, c 70-90')
  })
})

describe('trimming', () => {
  it('stops at the ends of the source, at a neighbour and at one frame', () => {
    assert.equal(trimClip(sparse, 'b', 'start', -5), sparse)
    lays(trimClip(sparse, 'b', 'end', 99), 'a 0-20, b 20-70, c 70-90')
    lays(trimClip(sparse, 'c', 'end', 99), 'a 0-20, b 20-40, c 70-140')
    lays(trimClip(sparse, 'b', 'start', 99), 'a 0-20, b 39-40, c 70-90')
    const longest = trimClip(dense, 'b', 'start', -99)
    lays(longest, 'a 0-20, b 20-70, c 70-90')
    assert.equal(clipOf(longest, 'b').content.trim, undefined)
  })

  it('ripples, rolls and slips', () => {
    lays(trimClip(sparse, 'a', 'start', 5, { ripple: true }), 'a 0-15, b 15-35, c 65-85')
    const rolled = rollCut(dense, 'b', 'start', 4)
    lays(rolled, 'a 0-24, b 24-40, c 40-60')
    assert.equal(clipOf(rolled, 'b').content.trim, 3.4)
    const slipped = slipClip(dense, 'b', 99)
    assert.deepEqual(clipOf(slipped, 'b'), { ...clipOf(dense, 'b'), content: { mediaId: 'video', trim: 8 } })
  })

  it('lets a still grow freely, and a loop wrap', () => {
    const still = mashOf([{ clips: [{ id: 'a', start: 9, content: { mediaId: 'image' } }] }])
    assert.deepEqual(clipOf(trimClip(still, 'a', 'start', -90), 'a'), {
      ...clipOf(still, 'a'),
      start: 0,
      duration: 12,
    })
    const looped = changeClip(dense, 'a', { content: { loop: true } })
    assert.equal(clipOf(trimClip(looped, 'a', 'start', -40), 'a').content.trim, 9)
  })

  it('sounds the same after a split inside a fade', () => {
    const heard = (mash, time: number) => {
      const { start, envelope } = soundPlan(mash, factsOf).findLast(({ start }) => start <= time)
      const points = envelope.map(({ time, gain }) => ({ time, value: gain }))
      return numberAt(points, time - start)
    }
    const eased = [
      { time: 0.2, value: 1, easing: 'ease-in' },
      { time: 1.7, value: 0.3 },
    ]
    for (const gain of [0.8, eased])
      for (const fades of [{ fadeIn: 1 }, { fadeOut: 1.5 }, { fadeIn: 1.2, fadeOut: 1.4 }, { fadeIn: 3 }])
        for (const frame of [3, 9, 16]) {
          const whole = mashOf([{ clips: [shot('a', { content: { mediaId: 'video', gain, ...fades } })] }])
          const { mash, clipIds } = splitClips(whole, 'a', frame)
          assert.equal(clipIds.length, 1)
          for (let time = 0; time < 2; time += 0.05)
            assert.ok(
              Math.abs(heard(mash, time) - heard(whole, time)) < 0.01,
              JSON.stringify({ gain, fades, frame, time }),
            )
        }
  })

  it('shares the fades between the halves of a split, and refuses one in a transition', () => {
    const faded = changeClip(dense, 'b', { content: { fadeIn: 0.2, fadeOut: 0.3 } })
    const { mash, clipIds } = splitClips(faded, ['a', 'b'], 25)
    lays(mash, 'a 0-20, b 20-25, * 25-40, c 40-60')
    assert.deepEqual(clipOf(mash, 'b').content, { mediaId: 'video', trim: 3, fadeIn: 0.2 })
    assert.deepEqual(clipOf(mash, clipIds[0]).content, { mediaId: 'video', trim: 3.5, fadeOut: 0.3 })
    const crossed = setTransition(dense, 'b', {})
    assert.equal(splitClips(crossed, ['a', 'b'], 15).mash, crossed)
  })
})

describe('removing', () => {
  it('leaves a gap unless it ripples or the track is dense', () => {
    lays(removeClips(sparse, 'b'), 'a 0-20, c 70-90')
    lays(removeClips(sparse, 'a', { ripple: true }), 'b 0-20, c 50-70')
    lays(removeClips(dense, 'b'), 'a 0-20, c 20-40')
    lays(closeGap(sparse, 0, 50), 'a 0-20, b 20-40, c 40-60')
  })

  it('drops a transition that has lost the clip before it', () => {
    const mash = removeClips(setTransition(sparse, 'b', {}), 'a', { ripple: true })
    lays(mash, 'b 0-20, c 60-80')
    assert.equal(clipOf(mash, 'b').transition, undefined)
  })
})

describe('changing a clip', () => {
  it('overlaps touching clips by a transition, within what they allow, and parts them again', () => {
    const mash = setTransition(sparse, 'b', { type: 'wipe', duration: 0.5 })
    lays(mash, 'a 0-20, b 15-35, c 70-90')
    assert.deepEqual(clipOf(setTransition(mash, 'b', { duration: 9 }), 'b').transition, {
      type: 'wipe',
      duration: 1.9,
    })
    assert.deepEqual(setTransition(mash, 'b', undefined), sparse)
    lays(setTransition(sparse, 'c', {}), ...layout(sparse))
  })

  it('keeps the stretch of the source and the keyframes when the speed changes', () => {
    const mash = setSpeed(addKeyframe(dense, 'a', 'x', 10), 'a', 2)
    lays(mash, 'a 0-10, b 10-30, c 30-50')
    assert.deepEqual(clipOf(mash, 'a').container.x, [{ time: 0.5, value: 0.5 }])
    lays(setTiming(sparse, 'a', { duration: 3.04 }), 'a 0-30, b 30-50, c 70-90')
  })

  it('sets a constant outright and an animated value by a keyframe', () => {
    assert.equal(clipOf(setValues(dense, 'b', { opacity: 0.5 }, 30), 'b').container.opacity, 0.5)
    let mash = setValues(addKeyframe(dense, 'b', 'opacity', 20), 'b', { opacity: 0 }, 30)
    assert.equal(valueAt(findClip(mash, 'b'), 'opacity', 25, 10), 0.5)
    mash = moveKeyframe(setEasing(mash, 'b', 'opacity', 20, 'hold'), 'b', undefined, 20, 22)
    assert.deepEqual(clipOf(mash, 'b').container.opacity, [
      { time: 0.2, value: 1, easing: 'hold' },
      { time: 1, value: 0 },
    ])
    mash = removeKeyframe(removeKeyframe(mash, 'b', 'opacity', 22), 'b', 'opacity', 30)
    assert.equal(clipOf(mash, 'b').container.opacity, 0)
  })

  it('names a wrong field', () => {
    assert.throws(
      () => changeClip(dense, 'b', { container: { opacity: 2 } }),
      /^InputError: container\.opacity: found 2/,
    )
    assert.throws(() => addEffect(dense, 'b', { type: 'glow' as never }), /effects\[0]\.type.*one of blur/)
    assert.throws(() => setSpeed(dense, 'b', 0), /content\.speed/)
    assert.throws(() => setTiming(dense, 'b', { duration: NaN }), /duration/)
    assert.throws(() => changeMash(dense, { fps: 500 }), /"fps" limit/)
  })

  it('shares what it does not change, and returns the same mash for no change', () => {
    const mash = changeClip(dense, 'b', { label: 'B' })
    assert.equal(mash.tracks[0].clips[0], dense.tracks[0].clips[0])
    assert.equal(clipOf(mash, 'b').content, clipOf(dense, 'b').content)
    assert.equal(changeClip(mash, 'b', { label: 'B', container: {} }), mash)
  })

  it('detaches sound that is heard as before, crossfades included', () => {
    const before = setTransition(dense, 'b', { duration: 0.5 })
    const { mash } = detachAudio(before, ['a', 'b'], factsOf)
    lays(mash, '* 15-35', '* 0-20', 'a 0-20, b 15-35, c 35-55')
    const heard = (given) => soundPlan(given, factsOf).map(({ clipId, ...rest }) => rest)
    assert.deepEqual(heard(mash), heard(before))
  })
})

describe('the clipboard', () => {
  it('pastes on the same track where it can, and otherwise on a spare one', () => {
    lays(
      pasteClips(dense, copyClips(dense, ['a', 'c']), 18).mash,
      'a 0-20, * 20-40, * 40-60, b 60-80, c 80-100',
    )
    lays(duplicateClips(sparse, 'b').mash, 'a 0-20, b 20-40, * 40-60, c 70-90')
    lays(duplicateClips(sparse, 'a').mash, 'a 0-20, b 20-40, c 70-90', '* 20-40')
  })

  it('brings media along into another mash at another rate', () => {
    const { mash } = pasteClips(mashOf([], { fps: 25, media: [] }), copyClips(sparse, ['b', 'c']), 0)
    lays(mash, '* 0-50, * 125-175')
    assert.deepEqual(mash.media, [video])
  })
})

describe('the mash and its tracks', () => {
  it('keeps cuts on frames at a new rate, and in before out', () => {
    lays(changeMash(setTransition(sparse, 'b', {}), { fps: 23.976 }), 'a 0-48, b 24-72, c 168-216')
    const marked = setRangePoint(setRangePoint(dense, 'from', 10), 'to', 30)
    assert.deepEqual(marked.range, { from: 1, to: 3 })
    assert.deepEqual(setRangePoint(marked, 'from', 30).range, { from: 3 })
  })

  it('closes gaps when a track turns dense, reorders tracks, and always keeps one', () => {
    const { id } = sparse.tracks[0]
    lays(changeTrack(sparse, id, { dense: true }), ...layout(dense))
    lays(moveTrack(addTrack(sparse), id, 1), '', ...layout(sparse))
    lays(removeTrack(sparse, id), '')
  })

  it('relinks, refreshes and removes media', () => {
    const pathed = mashOf([{ clips: [{ id: 'a', content: { src: 'gone.png' } }] }], { media: [] })
    const relinked = replaceMedia(pathed, 'src:gone.png', image)
    assert.deepEqual([clipOf(relinked, 'a').content, relinked.media], [{ mediaId: 'image' }, [image]])
    assert.equal(refreshMedia(pathed, image), pathed)
    assert.equal(refreshMedia(relinked, { ...image, label: 'New' }).media[0].label, 'New')
    const titled = addMedia(dense, font)
    assert.equal(clipOf(removeMedia(titled.mash, 'font'), titled.clipIds[0]).container.font, undefined)
    lays(removeMedia(dense, 'video'), '')
    assert.throws(
      () => removeMedia(changeTrack(dense, dense.tracks[0].id, { locked: true }), 'video'),
      /locked/,
    )
  })
})
