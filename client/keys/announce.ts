import type { Editor } from '../state/editor.ts'
import type { StoreChange } from '../state/store.ts'
import { describeClip } from '../timeline/describe.ts'
import { trackName } from '../timeline/head.ts'

/** Empty when nothing is selected. */
export function describeSelection(editor: Editor): string {
  const { selected } = editor.store
  const [only] = selected
  if (!only) return ''
  if (selected.length > 1) return editor.phrase('clipCount', { count: selected.length })
  return `${describeClip(editor, only.clip, only.track)}, ${trackName(editor, only.track, only.trackIndex)}`
}

/** Says what was done, and where the selection now is. */
export function announceEdit(editor: Editor, { kind, name = 'editMade' }: StoreChange): void {
  const phrased = editor.phrase(name)
  const edit = phrased === name ? editor.phrase('editMade') : phrased
  const done = kind === 'edit' ? edit : `${editor.phrase(kind)}: ${edit}`
  editor.announce([done, describeSelection(editor)].filter(Boolean).join('. '))
}
