import type { CommandOutput } from '../../lib/api/outputs.ts'
import type { SettledMash } from '../../lib/mash/types.ts'

export interface Progress {
  /** The id of a phrase that says what is going on. */
  stage: 'exportUploading' | 'exportQueued' | 'exportRunning' | 'exportWaiting'
  /** 0 to 1. */
  share: number
  secondsLeft?: number
}

export interface ExportedFile {
  name: string
  bytes?: number
  /** Absent for a file that was written straight to disk. */
  url?: string
  /** Gives a URL that has not expired. */
  refresh?: () => Promise<string | undefined>
}

export interface Exported {
  files: ExportedFile[]
  warnings: string[]
  /** Call it once the user has seen the files. Until then, a reload offers them again. */
  forget?: () => void
}

export interface Watch {
  /** Aborts when the user cancels. */
  signal: AbortSignal
  onProgress(progress: Progress): void
}

export interface Job extends Watch {
  mash: SettledMash
  outputs: CommandOutput[]
}
