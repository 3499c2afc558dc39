import type { seeded } from '../../../tests/support/random.ts'
import { frameCount } from '../../mash/settle.ts'
import type { Clip, SettledMash } from '../../mash/types.ts'
import { easings } from '../../scene/animate.ts'
import { transitions } from '../../scene/transitions.ts'
import { addCaption, addColor, addMedia, addTitle } from '../add.ts'
import { addEffect, changeClip, setSpeed, setTiming } from '../change.ts'
import { copyClips, duplicateClips, pasteClips } from '../clipboard.ts'
import { detachAudio } from '../detach.ts'
import { animatedFields, keyframeFrames } from '../fields.ts'
import { addKeyframe, moveKeyframe, removeKeyframe, setEasing, setValues } from '../keyframes.ts'
import { changeMash, setRangePoint } from '../mash.ts'
import { moveClips } from '../move.ts'
import { closeGap, removeClips } from '../remove.ts'
import { splitClips } from '../split.ts'
import { addTrack, changeTrack, moveTrack, removeTrack } from '../tracks.ts'
import { setTransition } from '../transition.ts'
import { rollCut, slipClip, trimClip } from '../trim.ts'
import { factsOf, font, image, mashOf, shape, sound, video } from './mashes.ts'

type Random = ReturnType<typeof seeded>

const rates = [10, 23.976, 25, 29.97, 60]
const keysOf = <Key extends string>(record: Record<Key, unknown>) => Object.keys(record) as Key[]

/** As a program might write it: with keyframes, speeds, loops, transitions and times that lie between frames. */
export function randomMash(random: Random): SettledMash {
  const keyframes = () =>
    [0, 1, 2].map(() => ({
      time: random.between(-0.5, 3),
      value: random.between(0.1, 1),
      easing: random.pick(keysOf(easings)),
    }))
  const clips = (): Clip[] => {
    let end = 0
    return Array.from({ length: random.whole(1, 5) }, (_, index) => {
      const length = random.chance(0.4) ? random.between(0.2, 0.4) : 0
      const gap = random.chance(0.3) ? random.between(0.2, 1) : index ? -length : 0
      const [start, duration] = [end + gap, random.between(1.1, 3)]
      end = start + duration
      const mediaId = random.pick(['video', 'video', 'image', 'sound', undefined])
      const timing = {
        trim: random.between(0, 3),
        speed: random.pick([1, 1, 0.5, 3]),
        loop: random.chance(0.2),
      }
      return {
        start,
        duration,
        content: mediaId ? { mediaId, ...timing, gain: keyframes() } : { color: 'red' },
        container: { x: keyframes(), opacity: keyframes() },
        ...(length && { transition: { type: random.pick(keysOf(transitions)), duration: length } }),
      }
    })
  }
  return mashOf([{ clips: clips() }, { clips: clips() }], { fps: random.pick(rates) })
}

/** Every operation, with arguments chosen for this mash. */
export function randomEdits(random: Random, mash: SettledMash) {
  const all = mash.tracks.flatMap(({ clips }) => clips)
  const clip = random.pick(all)
  const id = clip?.id ?? 'none'
  const ids = [id, ...all.filter(() => random.chance(0.15)).map((other) => other.id)]
  const trackIndex = random.whole(0, mash.tracks.length - 1)
  const trackId = mash.tracks[trackIndex].id
  const frame = random.whole(0, frameCount(mash) + 5)
  const frames = random.whole(-1, 1) * random.whole(1, random.pick([3, 30, 300]))
  const edge = random.pick(['start', 'end'] as const)
  const field = random.pick(animatedFields)
  const keyed = (clip && random.pick(keyframeFrames(clip, mash.fps))) ?? 0
  const place = { frame, track: random.chance(0.5) ? random.whole(-1, mash.tracks.length) : undefined }
  const flag = random.pick(['dense', 'dense', 'locked', 'muted', 'hidden'])
  const transition = { type: random.pick(keysOf(transitions)), duration: random.between(0, 3) }
  return {
    addMedia: () => addMedia(mash, random.pick([video, sound, image, font, shape]), place),
    addTitle: () => addTitle(mash, 'Title', place),
    addColor: () => addColor(mash, 'blue', place),
    addCaption: () => addCaption(mash, trackIndex, frame, 'Caption'),
    addEffect: () => addEffect(mash, ids, { type: 'sepia' }),
    changeClip: () => changeClip(mash, ids, { content: { loop: random.chance(0.5), fadeIn: 0.3 } }),
    setSpeed: () => setSpeed(mash, id, random.between(0.3, 8)),
    setTiming: () => setTiming(mash, id, { [random.pick(['start', 'duration'])]: random.between(0.001, 6) }),
    setTransition: () => setTransition(mash, id, random.chance(0.8) ? transition : undefined),
    setValues: () => setValues(mash, ids, { x: 0.2, opacity: 0.4, gain: 2, color: 'lime' }, frame),
    addKeyframe: () => addKeyframe(mash, id, field, frame),
    moveKeyframe: () => moveKeyframe(mash, id, undefined, keyed, frame),
    removeKeyframe: () => removeKeyframe(mash, id, undefined, keyed),
    setEasing: () => setEasing(mash, id, undefined, keyed, random.pick(keysOf(easings))),
    moveClips: () => moveClips(mash, ids, { frames, tracks: random.pick([0, 0, 1, -1, 2]) }),
    trimClip: () => trimClip(mash, id, edge, frames, { ripple: random.chance(0.4), factsOf }),
    rollCut: () => rollCut(mash, id, edge, frames, factsOf),
    slipClip: () => slipClip(mash, id, frames, factsOf),
    splitClips: () =>
      splitClips(
        mash,
        all.map((other) => other.id),
        frame,
        factsOf,
      ),
    removeClips: () => removeClips(mash, ids, { ripple: random.chance(0.5) }),
    closeGap: () => closeGap(mash, trackIndex, frame),
    pasteClips: () => (clip ? pasteClips(mash, copyClips(mash, ids), frame, factsOf) : mash),
    duplicateClips: () => duplicateClips(mash, ids, factsOf),
    detachAudio: () => detachAudio(mash, ids, factsOf),
    addTrack: () => addTrack(mash, random.chance(0.3) ? { captions: {} } : {}, trackIndex),
    changeTrack: () => changeTrack(mash, trackId, { [flag]: !mash.tracks[trackIndex][flag] }),
    moveTrack: () => moveTrack(mash, trackId, random.whole(0, 3)),
    removeTrack: () => removeTrack(mash, trackId),
    changeMash: () => changeMash(mash, { fps: random.pick([...rates, 1]) }),
    setRangePoint: () => setRangePoint(mash, random.pick(['from', 'to'] as const), frame),
  }
}
