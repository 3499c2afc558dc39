import { html, nothing } from 'lit'
import { addCaptions } from '../../../lib/captions/track.ts'
import { addCaption } from '../../../lib/edit/add.ts'
import type { FoundClip } from '../../../lib/edit/clips.ts'
import { valueAt } from '../../../lib/edit/keyframes.ts'
import { clipFrames, toFrame, toSeconds } from '../../../lib/mash/time.ts'
import type { SettledClip } from '../../../lib/mash/types.ts'
import type { Editor } from '../../state/editor.ts'
import { viewOf } from '../../timeline/view.ts'
import { sliderField } from './controls.ts'
import { ranges } from './keyframed.ts'
import { fontFields, restyle, wordsField } from './text.ts'
import { shared, type Section, type View } from './view.ts'

const newCueSeconds = 2

function show({ store, playback, report }: Editor, clip: SettledClip | undefined): void {
  if (!clip) return
  store.select([clip.id])
  playback.seek(toFrame(clip.start, store.mash.fps)).catch(report)
}

/** Adds a caption track with one cue at the playhead, ready to be typed in. */
export function startCaptions(editor: Editor): void {
  const { store, playback } = editor
  const start = toSeconds(playback.frame, store.mash.fps)
  const cue = { start, end: start + newCueSeconds, text: editor.phrase('caption') }
  store.edit('addCaptions', (mash) => addCaptions(mash, [cue], editor.phrase('captions')))
  show(editor, store.mash.tracks.at(-1)?.clips[0])
  viewOf(editor).request('editClip')
}

/** The new cue goes in the first gap from the playhead or from the selected cue, whichever is later. */
function addCue(editor: Editor, { clip, trackIndex }: FoundClip): void {
  const { store, playback } = editor
  const frame = Math.max(playback.frame, clipFrames(clip, store.mash.fps).end)
  try {
    store.edit('addCaption', (mash) => addCaption(mash, trackIndex, frame, editor.phrase('caption')))
    show(editor, store.selected[0]?.clip)
    viewOf(editor).request('editClip')
  } catch (error) {
    editor.report(error)
  }
}

function cueSteps({ form: { editor }, clips: [found, second] }: View): unknown {
  if (!found || second) return nothing
  const { track, index } = found
  const step = (name: string, icon: string, cue: SettledClip | undefined): unknown =>
    html`<mm-button
      name=${name}
      icon=${icon}
      ?disabled=${!cue}
      @click=${() => show(editor, cue)}
    ></mm-button>`
  return html`<div class="row">
    <span class="name"
      >${editor.phrase('captionPlace', { index: index + 1, count: track.clips.length })}</span
    >
    <span class="physical">
      ${step('previousCaption', 'previous', track.clips[index - 1])}
      ${step('nextCaption', 'next', track.clips[index + 1])}
    </span>
    <mm-button name="addCaption" ?disabled=${track.locked} @click=${() => addCue(editor, found)}></mm-button>
  </div>`
}

const isCue = ({ track }: FoundClip): boolean => track.captions !== undefined

export const cueSection: Section = {
  title: 'caption',
  appliesTo: isCue,
  rows: (view) => [wordsField(view), cueSteps(view)],
}

const placeLabels = { x: 'positionX', y: 'positionY', width: 'width' }

export const captionStyleSection: Section = {
  title: 'captionStyle',
  appliesTo: isCue,
  rows: (view) => [
    fontFields(view),
    (['x', 'y', 'width'] as const).map((key) =>
      sliderField(view.form, {
        label: placeLabels[key],
        value: shared(view, (found) => valueAt(found, key, 0, view.form.editor.store.mash.fps)),
        set: (value) => restyle(view, () => ({ [key]: value })),
        ...ranges[key],
      }),
    ),
  ],
}
