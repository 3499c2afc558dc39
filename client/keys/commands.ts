import type { Editor } from '../state/editor.ts'
import { viewOf, type Tool, type ViewRequest } from '../timeline/view.ts'
import type { CommandId } from './bindings.ts'
import { adjustingCommands } from './commands/adjusting.ts'
import { editingCommands } from './commands/editing.ts'
import { playingCommands } from './commands/playing.ts'
import { selectingCommands } from './commands/selecting.ts'
import type { Command } from './commands/shared.ts'
import { trackCommands } from './commands/tracks.ts'

export { announceEdit } from './announce.ts'

function choose(tool: Tool): Command {
  return (editor) => {
    viewOf(editor).set({ tool })
    editor.announce(editor.phrase(`${tool}Tool`))
  }
}

function ask(request: ViewRequest): Command {
  return (editor) => viewOf(editor).request(request)
}

function toggleSnapping(editor: Editor): void {
  const view = viewOf(editor)
  view.set({ snapping: !view.snapping })
  editor.announce(editor.phrase(view.snapping ? 'snapping' : 'snappingOff'))
}

/** All that a key, a button or a menu can ask for. */
export const commands: Record<CommandId, Command> = {
  ...playingCommands,
  ...editingCommands,
  ...selectingCommands,
  ...adjustingCommands,
  ...trackCommands,
  selectTool: choose('select'),
  bladeTool: choose('blade'),
  rippleTool: choose('ripple'),
  rollTool: choose('roll'),
  slipTool: choose('slip'),
  snapping: toggleSnapping,
  zoomIn: ask('zoomIn'),
  zoomOut: ask('zoomOut'),
  zoomToFit: ask('zoomToFit'),
  clipMenu: ask('clipMenu'),
  editClip: ask('editClip'),
  showKeys: ask('showKeys'),
}
