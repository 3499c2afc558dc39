/**
 * Each command's keys, by the group in which `?` lists it. `Mod` is Ctrl, or Command on a Mac. Where CapCut and
 * Premiere differ, both are taken. A command's id is also the id of its phrase and of its icon.
 */
export const bindings = {
  keysPlaying: {
    togglePlay: 'Space',
    shuttleBack: 'J',
    shuttleStop: 'K',
    shuttleForward: 'L',
    previousFrame: '←',
    nextFrame: '→',
    secondBack: 'Shift+←',
    secondForward: 'Shift+→',
    previousCut: '↑',
    nextCut: '↓',
    toPreviousKeyframe: 'Shift+↑',
    toNextKeyframe: 'Shift+↓',
    goToStart: 'Home',
    goToEnd: 'End',
    markIn: 'I',
    markOut: 'O',
    clearRange: 'Alt+X Mod+Shift+X',
  },
  keysEditing: {
    split: 'S Mod+B Mod+K',
    splitAll: 'Shift+S Mod+Shift+B',
    cutToStart: 'Q',
    cutToEnd: 'W',
    deleteClips: 'Delete Backspace',
    rippleDelete: 'Shift+Delete Shift+Backspace',
    copyClips: 'Mod+C',
    cutClips: 'Mod+X',
    pasteClips: 'Mod+V',
    duplicateClips: 'Mod+D',
    addTitle: 'T',
    toggleTransition: 'X',
    detachAudio: 'Mod+Shift+S',
    undo: 'Mod+Z',
    redo: 'Mod+Shift+Z Mod+Y',
    save: 'Mod+S',
  },
  keysSelecting: {
    selectAtPlayhead: 'D',
    selectPrevious: 'Mod+←',
    selectNext: 'Mod+→',
    selectAbove: 'Mod+↑',
    selectBelow: 'Mod+↓',
    extendBack: 'Mod+Shift+←',
    extendForward: 'Mod+Shift+→',
    selectForward: 'A',
    selectAllClips: 'Mod+A',
    deselect: 'Escape',
    editClip: 'Enter',
    clipMenu: 'Shift+F10',
  },
  keysAdjusting: {
    nudgeEarlier: 'Alt+←',
    nudgeLater: 'Alt+→',
    jumpEarlier: 'Alt+Shift+←',
    jumpLater: 'Alt+Shift+→',
    moveClipsUp: 'Alt+↑',
    moveClipsDown: 'Alt+↓',
    startEarlier: '[',
    startLater: ']',
    endEarlier: ',',
    endLater: '.',
    rollEarlier: '<',
    rollLater: '>',
    slipEarlier: '{',
    slipLater: '}',
    keyframeEarlier: '(',
    keyframeLater: ')',
  },
  keysTools: {
    selectTool: 'V',
    bladeTool: 'B C',
    rippleTool: 'R',
    rollTool: 'N',
    slipTool: 'Y',
    snapping: 'M',
    zoomIn: '+ =',
    zoomOut: '-',
    zoomToFit: 'Shift+Z \\',
    showKeys: '?',
  },
} as const

type KeysOf<Union> = Union extends unknown ? keyof Union : never
type Bound = KeysOf<(typeof bindings)[keyof typeof bindings]>

export type CommandId =
  | Bound
  | 'addTrack'
  | 'removeTrack'
  | 'moveTrackUp'
  | 'moveTrackDown'
  | 'hideTrack'
  | 'muteTrack'
  | 'lockTrack'
  | 'denseTrack'
  | 'muteClips'

const chords = Object.values(bindings).flatMap((group) =>
  Object.entries(group).flatMap(([command, keys]) =>
    keys.split(' ').map((chord) => [chord, command as CommandId] as const),
  ),
)
const commandsByChord = new Map(chords)

const isApple = (): boolean => /Mac|iPhone|iPad/.test(navigator.platform)

/** A chord as this computer's keyboard has it. */
export function spelled(chord: string): string {
  if (!isApple()) return chord.replace('Mod', 'Ctrl')
  return chord.replace('Mod+', '⌘').replace('Alt+', '⌥').replace('Shift+', '⇧')
}

export function shortcutOf(command: CommandId): string | undefined {
  const [chord] = chords.find(([, bound]) => bound === command) ?? []
  return chord && spelled(chord)
}

const keyNames: Record<string, string> = {
  ' ': 'Space',
  ArrowLeft: '←',
  ArrowRight: '→',
  ArrowUp: '↑',
  ArrowDown: '↓',
}

export function commandFor(event: KeyboardEvent): CommandId | undefined {
  const { key = '', code, altKey, shiftKey } = event
  const mod = event.ctrlKey || event.metaKey
  // Keyboards differ in the modifiers that a sign takes, and AltGr looks like Ctrl with Alt.
  if (/^[!-/:-@[-`{-~]$/.test(key)) return mod && !altKey ? undefined : commandsByChord.get(key)
  // Other alphabets, and Option on a Mac, go by the place of the key.
  const letter = /^[a-z]$/i.test(key) ? key.toUpperCase() : /^Key(.)$/.exec(code)?.[1]
  const chord = [mod && 'Mod', altKey && 'Alt', shiftKey && 'Shift', keyNames[key] ?? letter ?? key]
  return commandsByChord.get(chord.filter(Boolean).join('+'))
}
