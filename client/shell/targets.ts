export const panels = ['player', 'browser', 'timeline', 'inspector'] as const
export const rows = ['header', 'content', 'footer'] as const
export const spans = ['left', 'center', 'right'] as const

export type PanelName = (typeof panels)[number]
export type RowName = (typeof rows)[number]
export type SpanName = (typeof spans)[number]

/** The names of the rows and spans of a panel. Each is both a part and a slot. */
export function targetsIn(panel: PanelName): string[] {
  return rows.flatMap((row) => [`${panel}-${row}`, ...spans.map((span) => `${panel}-${row}-${span}`)])
}

export const targets = panels.flatMap((panel) => [panel, ...targetsIn(panel)])
