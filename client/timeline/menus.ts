import { changeClip } from '../../lib/edit/change.ts'
import type { FoundClip } from '../../lib/edit/clips.ts'
import { canDetachAudio } from '../../lib/edit/detach.ts'
import { addKeyframe, keyframeAt, removeKeyframe, setEasing } from '../../lib/edit/keyframes.ts'
import { contentFacts } from '../../lib/edit/kind.ts'
import { closeGap } from '../../lib/edit/remove.ts'
import { changeTrack } from '../../lib/edit/tracks.ts'
import { addCaption } from '../../lib/edit/add.ts'
import { clipFrames } from '../../lib/mash/time.ts'
import type { SettledMash } from '../../lib/mash/types.ts'
import { easings, type Easing } from '../../lib/scene/animate.ts'
import { shortcutOf, type CommandId } from '../keys/bindings.ts'
import { canPaste } from '../keys/commands/editing.ts'
import { activeClip, factsIn } from '../keys/commands/shared.ts'
import { runCommand } from '../keys/run.ts'
import type { Point } from '../state/drag.ts'
import type { Editor } from '../state/editor.ts'
import type { Operation } from '../state/store.ts'
import { missingSource } from './describe.ts'
import { fieldsOf } from './gestures/handles.ts'
import { trackName } from './head.ts'
import { hitOf } from './hit.ts'
import './menu.ts'
import type { Menu, MenuEntry } from './menu.ts'
import { trackAt } from './rows.ts'
import type { Tracks } from './tracks.ts'
import { viewOf } from './view.ts'

type Entries = (MenuEntry | false | undefined)[][]

function open(tracks: Tracks, heading: string, entries: Entries, point: Point): void {
  const root = tracks.renderRoot as ShadowRoot
  root.querySelector('mm-menu')?.remove()
  const opener = root.activeElement as HTMLElement | null
  const menu = Object.assign(document.createElement('mm-menu') as Menu, {
    heading: tracks.editor.phrase(heading),
    groups: entries.map((group) => group.filter((entry): entry is MenuEntry => Boolean(entry))),
    point: { clientX: point.clientX, clientY: point.clientY },
    returnFocus: () => (opener?.isConnected ? opener : tracks.find('lanes')).focus({ preventScroll: true }),
  })
  root.append(menu)
}

function command(
  editor: Editor,
  id: CommandId,
  extra: Partial<MenuEntry> = {},
  trackIndex?: number,
): MenuEntry {
  return {
    label: editor.phrase(id),
    keys: shortcutOf(id),
    run: () => runCommand(editor, id, trackIndex),
    ...extra,
  }
}

function edit(editor: Editor, name: string, operation: Operation): MenuEntry {
  const run = (): void => {
    try {
      editor.store.edit(name, operation)
    } catch (error) {
      editor.report(error)
    }
  }
  return { label: editor.phrase(name), run }
}

function clipEntries(editor: Editor): Entries {
  const { store, playback, sync } = editor
  const { mash, selected, selection } = store
  const general = [command(editor, 'selectAllClips'), command(editor, 'selectForward')]
  const active = activeClip(editor)
  if (!active) return [[command(editor, 'split'), canPaste(editor) && command(editor, 'pasteClips')], general]

  const { clip } = active
  const { start, end } = clipFrames(clip, mash.fps)
  const missing = missingSource(editor, clip)
  const audible = contentFacts(mash, clip, factsIn(editor))?.hasAudio
  const crossed = playback.frame >= start && playback.frame <= end
  const commands = (...ids: CommandId[]): MenuEntry[] => ids.map((id) => command(editor, id))
  if (active.track.locked)
    return [
      [command(editor, 'copyClips'), command(editor, 'lockTrack', { checked: true }, active.trackIndex)],
    ]
  return [
    [
      missing &&
        sync.can('upload') && { label: editor.phrase('relink'), run: () => void sync.relink(missing) },
    ],
    crossed ? commands('split', 'cutToStart', 'cutToEnd') : [],
    [
      ...commands('cutClips', 'copyClips'),
      canPaste(editor) && command(editor, 'pasteClips'),
      command(editor, 'duplicateClips'),
    ],
    commands('deleteClips', 'rippleDelete'),
    [
      command(editor, 'toggleTransition', {
        label: editor.phrase(
          selected.every((item) => item.clip.transition) ? 'dropTransition' : 'addCrossfade',
        ),
      }),
      Boolean(clip.effects?.length) &&
        edit(editor, 'dropEffects', (given) => changeClip(given, selection, { effects: [] })),
    ],
    [
      audible && command(editor, 'muteClips', { checked: clip.content?.muted ?? false }),
      canDetachAudio(mash, clip, factsIn(editor)) && command(editor, 'detachAudio'),
      audible &&
        crossed &&
        edit(editor, 'addGainKeyframe', (given) => addKeyframe(given, clip.id, 'gain', playback.frame)),
    ],
  ]
}

function keyframeEntries(editor: Editor, { clip }: FoundClip, handle: HTMLElement): Entries {
  const frame = Number(handle.dataset.frame)
  const fields = fieldsOf(handle)
  const [keyframe] = fields.flatMap((field) => keyframeAt(clip, field, frame, editor.store.mash.fps) ?? [])
  const ease = (easing: Easing): MenuEntry => ({
    ...edit(editor, 'editMade', (mash) =>
      fields.reduce((result, field) => setEasing(result, clip.id, field, frame, easing), mash),
    ),
    label: editor.phrase(`easing-${easing}`.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())),
    checked: (keyframe?.easing ?? 'linear') === easing,
  })
  const remove = (mash: SettledMash): SettledMash =>
    fields.reduce((result, field) => removeKeyframe(result, clip.id, field, frame), mash)
  return [(Object.keys(easings) as Easing[]).map(ease), [edit(editor, 'dropKeyframe', remove)]]
}

function rename(tracks: Tracks, trackIndex: number): void {
  const { editor } = tracks
  const track = editor.store.mash.tracks[trackIndex]
  const row = tracks.rows.find(({ index }) => index === trackIndex)
  if (!track || !row) return
  const input = Object.assign(document.createElement('input'), {
    className: 'rename',
    value: trackName(editor, track, trackIndex),
    ariaLabel: editor.phrase('renameTrack'),
  })
  const { value } = input
  input.style.top = `${row.top}px`
  input.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter' && event.key !== 'Escape') return
    event.preventDefault()
    if (event.key === 'Escape') input.value = value
    tracks.find('lanes').focus({ preventScroll: true })
  })
  input.addEventListener('blur', () => {
    const label = input.value.trim() || undefined
    if (input.value !== value)
      editor.store.edit('renameTrack', (mash) => changeTrack(mash, track.id, { label }))
    input.remove()
  })
  tracks.find('heads').prepend(input)
  input.focus({ preventScroll: true })
  input.select()
}

/** What can be done at an empty frame of a track. */
function gapEntries(editor: Editor, trackIndex: number, frame: number): Entries[number] {
  const { mash } = editor.store
  const track = mash.tracks[trackIndex]
  const text = editor.phrase('captionClip')
  const caption = edit(editor, 'addCaption', (given) => addCaption(given, trackIndex, frame, text))
  const addAndEdit = (): void => {
    caption.run()
    viewOf(editor).request('editClip')
  }
  const close: Operation = (given) => closeGap(given, trackIndex, frame)
  return [
    close(mash) !== mash && edit(editor, 'closeGap', close),
    track?.captions && !track.locked && { ...caption, run: addAndEdit },
  ]
}

export function openTrackMenu(tracks: Tracks, trackIndex: number, point: Point): void {
  const { editor } = tracks
  const all = editor.store.mash.tracks
  const track = all[trackIndex]
  if (!track) return
  const own = (id: CommandId, checked?: boolean): MenuEntry => command(editor, id, { checked }, trackIndex)
  const entries: Entries = [
    [
      own('hideTrack', track.hidden ?? false),
      own('muteTrack', track.muted ?? false),
      own('lockTrack', track.locked ?? false),
      !track.locked && own('denseTrack', track.dense ?? false),
    ],
    gapEntries(editor, trackIndex, editor.playback.frame),
    [
      { label: editor.phrase('renameTrack'), run: () => rename(tracks, trackIndex) },
      trackIndex < all.length - 1 && own('moveTrackUp'),
      trackIndex > 0 && own('moveTrackDown'),
    ],
    [own('addTrack'), !track.locked && own('removeTrack')],
  ]
  open(tracks, 'trackMenu', entries, point)
}

/** For the keyboard and the toolbar: it opens by the active clip. */
export function openClipMenu(tracks: Tracks): void {
  const view = tracks.getBoundingClientRect()
  const box = tracks.renderRoot.querySelector('.clip[id^=active]')?.getBoundingClientRect() ?? view
  const clientX = Math.min(view.right, Math.max(box.left, view.left + tracks.sizes.head)) + 16
  open(tracks, 'clipMenu', clipEntries(tracks.editor), { clientX, clientY: Math.max(box.top, view.top) + 16 })
}

/** Opens the menu for whatever was right-clicked. */
export function openMenuAt(tracks: Tracks, event: MouseEvent): void {
  const { editor } = tracks
  const { store } = editor
  const target = event.target as HTMLElement
  const head = target.closest<HTMLElement>('.head')
  if (head) return openTrackMenu(tracks, Number(head.dataset.track), event)
  // The menu key raises this event too, with no button.
  if (event.button < 0) return openClipMenu(tracks)
  if (target.closest('.ruler')) {
    const marks = [command(editor, 'markIn'), command(editor, 'markOut')]
    return open(tracks, 'playhead', [[...marks, store.mash.range && command(editor, 'clearRange')]], event)
  }
  const { found, grip } = hitOf(tracks, event)
  if (found && (grip === 'keyframe' || grip === 'gainKeyframe'))
    return open(tracks, 'clipMenu', keyframeEntries(editor, found, target), event)
  if (!found || !store.selection.includes(found.clip.id)) store.select(found ? [found.clip.id] : [])
  const { y, frame } = tracks.locate(event)
  const gap = found ? [] : gapEntries(editor, trackAt(tracks.rows, y), Math.floor(frame))
  open(tracks, 'clipMenu', [gap, ...clipEntries(editor)], event)
}
