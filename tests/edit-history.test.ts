import assert from 'node:assert/strict'
import { describe, it } from 'node:test'
import { Store } from '../client/state/store.ts'
import { addTitle } from '../lib/edit/add.ts'
import { changeClip } from '../lib/edit/change.ts'
import { findClip, overlapOf } from '../lib/edit/clips.ts'
import { refreshMedia } from '../lib/edit/media.ts'
import { moveClips } from '../lib/edit/move.ts'
import { removeClips } from '../lib/edit/remove.ts'
import { splitClips } from '../lib/edit/split.ts'
import { factsOf, layout, mashOf, video } from '../lib/edit/testing/mashes.ts'
import { randomEdits, randomMash } from '../lib/edit/testing/random-edits.ts'
import { rollCut, trimClip } from '../lib/edit/trim.ts'
import { frameCount, settleMash } from '../lib/mash/settle.ts'
import { clipFrames, toFrame, toSeconds } from '../lib/mash/time.ts'
import type { SettledMash } from '../lib/mash/types.ts'
import { validateMash } from '../lib/mash/validate.ts'
import { sceneAt, transitionFrames } from '../lib/scene/scene.ts'
import { seeded } from './support/random.ts'

const seeds = Array.from({ length: 40 }, (_, seed) => seed)

function frozen<Value>(value: Value): Value {
  if (typeof value === 'object' && value && !Object.isFrozen(value))
    Object.values(Object.freeze(value)).forEach(frozen)
  return value
}

function checkEdit(name: string, before: SettledMash, after: SettledMash) {
  const json = JSON.stringify(after)
  const reloaded = settleMash(validateMash(JSON.parse(json)), factsOf)
  assert.deepEqual(JSON.parse(JSON.stringify(reloaded)), JSON.parse(json), 'it loads as it was saved')

  const { fps } = after
  const spans = (mash: SettledMash) =>
    mash.tracks.flatMap(({ clips }) => clips.map((clip) => `${clip.start} ${clip.duration}`))
  const oldSpans = new Set(spans(before))
  for (const time of spans(after).flatMap((span) => (oldSpans.has(span) ? [] : span.split(' ').map(Number))))
    assert.equal(time, toSeconds(toFrame(time, fps), fps), 'new times are on frames')
  for (const { clips } of after.tracks.filter(({ dense }) => dense))
    clips.forEach((clip, index) =>
      assert.ok(index ? overlapOf(clips[index - 1], clip, fps) >= 0 : !toFrame(clip.start, fps), 'no gaps'),
    )
  for (const { id, clips } of before.tracks.filter(({ locked }) => locked && name !== 'changeMash'))
    assert.equal(after.tracks.find((track) => track.id === id)?.clips, clips, 'a locked track is left alone')
  if (name === 'removeClips' || name === 'removeTrack') return
  for (const { id } of before.tracks.flatMap(({ clips }) => clips))
    assert.ok(findClip(after, id), 'no clip is lost')
}

describe('random edits', () => {
  it('keep the mash valid, and are undone and redone exactly', () => {
    const effective = new Set<string>()
    let names: string[] = []
    for (const seed of seeds) {
      const random = seeded(seed)
      const store = new Store()
      store.open(frozen(randomMash(random)))
      const versions = [JSON.stringify(store.mash)]
      for (let step = 0; step < 40; step++) {
        const before = store.mash
        const edits = randomEdits(random, before)
        const name = random.pick((names = Object.keys(edits)))
        try {
          if (!store.edit(name, edits[name])) continue
          checkEdit(name, before, frozen(store.mash))
        } catch (cause) {
          throw new Error(
            `Seed ${seed}, step ${step}, ${name}: ${layout(before).join(' | ')} became ${layout(store.mash).join(' | ')}`,
            { cause },
          )
        }
        effective.add(name)
        versions.push(JSON.stringify(store.mash))
      }
      for (const version of versions.toReversed()) {
        assert.equal(JSON.stringify(store.mash), version)
        store.undo()
      }
      for (const version of versions) {
        assert.equal(JSON.stringify(store.mash), version)
        store.redo()
      }
    }
    assert.deepEqual([...effective].sort(), names.sort(), 'every operation changed something')
  })
})

/** Compares numbers to a millionth, since the same time is reached by different sums. */
function assertNear(actual: unknown, expected: unknown, place: string) {
  if (typeof expected === 'number')
    return assert.ok(Math.abs((actual as number) - expected) < 1e-4, `${place}: ${actual} for ${expected}`)
  if (typeof expected !== 'object' || !expected) return assert.equal(actual, expected, place)
  assert.deepEqual(Object.keys(actual), Object.keys(expected), place)
  // The later half of a split is a new clip.
  for (const key of Object.keys(expected).filter((key) => key !== 'clipId'))
    assertNear(actual[key], expected[key], `${place}.${key}`)
}

describe('what remains after a cut', () => {
  const sameScene = (after: SettledMash, frame: number, before: SettledMash, was: number, seed: number) =>
    assertNear(sceneAt(after, frame, factsOf), sceneAt(before, was, factsOf), `seed ${seed}, frame ${frame}`)

  it('shows the same on every frame after a split', () => {
    let splits = 0
    for (const seed of seeds) {
      const random = seeded(seed)
      const before = randomMash(random)
      const ids = before.tracks.flatMap(({ clips }) => clips.map(({ id }) => id))
      const { mash, clipIds } = splitClips(before, ids, random.whole(0, frameCount(before)), factsOf)
      splits += clipIds.length
      for (let frame = 0; frame <= frameCount(before); frame++) sameScene(mash, frame, before, frame, seed)
    }
    assert.ok(splits > seeds.length / 2)
  })

  it('shows the same on every frame outside transitions after a trim, a ripple or a roll', () => {
    let compared = 0
    for (const seed of seeds) {
      const random = seeded(seed)
      const given = randomMash(random)
      const before = { ...given, tracks: given.tracks.slice(0, 1) }
      const { id } = random.pick(before.tracks[0].clips)
      const [edge, frames] = [random.pick(['start', 'end'] as const), random.whole(-20, 20)]
      const alone = (mash: SettledMash, clipId: string) => {
        const { clip, track, index } = findClip(mash, clipId)
        const { start, end } = clipFrames(clip, mash.fps)
        const next = track.clips[index + 1]
        const from = start + transitionFrames(clip, track.clips[index - 1], mash.fps)
        return { start, end, from, to: Math.min(end, next ? toFrame(next.start, mash.fps) : end) }
      }
      const results = {
        trim: trimClip(before, id, edge, frames, { factsOf }),
        ripple: trimClip(before, id, edge, frames, { factsOf, ripple: true }),
        roll: rollCut(before, id, edge, frames, factsOf),
      }
      for (const [kind, after] of Object.entries(results))
        for (const clip of before.tracks[0].clips) {
          const [was, now] = [alone(before, clip.id), alone(after, clip.id)]
          const anchor = clip.id === id && edge === 'start' ? 'end' : 'start'
          const shift = kind === 'ripple' ? now[anchor] - was[anchor] : 0
          for (
            let frame = Math.max(now.from, was.from + shift);
            frame < Math.min(now.to, was.to + shift);
            frame++
          ) {
            sameScene(after, frame, before, frame - shift, seed)
            compared++
          }
        }
    }
    assert.ok(compared > seeds.length * 100)
  })
})

describe('the store', () => {
  function setUp() {
    const store = new Store()
    store.open(mashOf([{ clips: [{ id: 'a', duration: 2, content: { mediaId: 'video' } }] }]))
    const heard: string[] = []
    store.subscribe(({ kind, committed }) => heard.push(committed ? kind.toUpperCase() : kind))
    return { store, heard, opened: store.mash }
  }
  const move = (frames: number) => (mash: SettledMash) => moveClips(mash, 'a', { frames })

  it('makes one step of a gesture, and none of one that is cancelled or changes nothing', () => {
    const { store, heard, opened } = setUp()
    const gesture = store.begin('move')
    for (const frames of [3, 7]) gesture.update(move(frames))
    assert.deepEqual([layout(store.mash), store.committed], [['a 7-27'], opened])
    gesture.commit()
    gesture.update(move(9))
    const cancelled = store.begin('move')
    cancelled.update(move(1))
    cancelled.cancel()
    store.begin('move').commit()
    assert.deepEqual(layout(store.mash), ['a 7-27'])
    store.undo()
    assert.deepEqual([store.mash, store.canUndo], [opened, false])
    assert.deepEqual(heard, ['gesture', 'gesture', 'EDIT', 'gesture', 'cancel', 'cancel', 'UNDO'])
  })

  it('merges a run of typing until it is ended', () => {
    const { store, opened } = setUp()
    const type = (label: string) =>
      store.edit('name', (mash) => changeClip(mash, 'a', { label }), { merge: 'name' })
    for (const label of ['H', 'Hi']) type(label)
    store.endMerge()
    type('Hi!')
    store.undo()
    assert.equal(store.mash.tracks[0].clips[0].label, 'Hi')
    store.undo()
    assert.equal(store.mash, opened)
  })

  it('keeps an amendment through undo, redo and a cancelled gesture', () => {
    const { store } = setUp()
    store.edit('move', move(1))
    store.edit('move', move(1))
    store.undo()
    const gesture = store.begin('move')
    gesture.update(move(5))
    store.amend((mash) => refreshMedia(mash, { ...video, label: 'Uploaded' }))
    const seen = [gesture.cancel, () => store.undo(), () => store.redo(), () => store.redo()].map((act) => {
      act()
      return `${layout(store.mash)} ${store.mash.media[0].label}`
    })
    assert.deepEqual(seen, ['a 1-21 Uploaded', 'a 0-20 Uploaded', 'a 1-21 Uploaded', 'a 2-22 Uploaded'])
  })

  it('selects what is added, forgets what is gone, and restores the selection with undo', () => {
    const { store } = setUp()
    store.edit('add', (mash) => addTitle(mash, 'Hi'))
    assert.equal(store.selected[0].clip.container.text, 'Hi')
    store.select(['a', 'unknown'])
    store.edit('remove', (mash) => removeClips(mash, 'a'))
    assert.deepEqual(store.selection, [])
    store.undo()
    assert.deepEqual(store.selection, ['a'])
  })

  it('is unchanged by an operation that throws', () => {
    const { store, heard, opened } = setUp()
    assert.throws(() => store.edit('bad', (mash) => changeClip(mash, 'a', { content: { color: 'plaid' } })))
    assert.deepEqual([store.mash, store.canUndo, heard], [opened, false, []])
  })
})
