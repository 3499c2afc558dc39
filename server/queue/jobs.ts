// Jobs are plain JSON and name only keys of storage, so any machine can run one, and run it again.
import type { CommandOutput } from '../../lib/api/outputs.ts'
import type { EncodeState } from '../../lib/api/wire.ts'
import type { Mash, SourceKey } from '../../lib/mash/types.ts'
import type { RenderPart } from '../rendering/types.ts'
import type { StoredOutput } from '../store/renders.ts'
import type { StoredResource, Upload } from '../store/uploads.ts'

export type UploadRef = Pick<Upload, 'folder' | 'name' | 'fingerprint' | 'bytes'> & { key: string }

export function uploadRef({ folder, name, fingerprint, bytes, raw }: Upload): UploadRef {
  return { folder, name, fingerprint, bytes, key: raw.key }
}

/** Kept in a render's folder, and not in its jobs, of which there may be thousands. */
export interface RenderOrder {
  /** Stands for the user, and keeps one user's cache entries from another's. */
  scope: string
  mash: Mash
  outputs: CommandOutput[]
  uploads: Partial<Record<SourceKey, UploadRef>>
}

export const orderKey = (folder: string): string => `${folder}/order.json`

export type Job =
  /** Learns what a file on the server's own disk is, and moves it into storage. */
  | { kind: 'probe'; path: string; name: string; folder: string }
  | { kind: 'previews'; upload: UploadRef }
  | { kind: 'proxy'; upload: UploadRef }
  | { kind: 'plan'; folder: string }
  | { kind: 'segment'; folder: string; key: string }
  | { kind: 'sound'; folder: string; key: string }
  | { kind: 'join'; folder: string }

export type JobKind = Job['kind']
export type JobOf<Kind extends JobKind> = Extract<Job, { kind: Kind }>

export interface JobResults {
  probe: Pick<Upload, 'type' | 'source' | 'fingerprint' | 'raw' | 'pending'>
  previews: StoredResource[]
  proxy: StoredResource[]
  plan: { engine: string; parts: (RenderPart & { cached: boolean })[] }
  segment: null
  sound: null
  join: Required<Pick<EncodeState, 'segments' | 'warnings'>> & { outputs: StoredOutput[] }
}

/**
 * Each kind waits in a lane of its own, so that an hour's proxy or GIF holds up no segment. But for segments,
 * which are short, a lane is wider than one user's share of it.
 */
export function laneWidths(concurrency: number): Record<JobKind, number> {
  return { probe: 8, previews: 3, proxy: 2, plan: 4, segment: concurrency, sound: 3, join: 3 }
}

export interface JobOptions {
  signal: AbortSignal
  /** From 0 to 1. */
  onProgress: (progress: number) => void
}

export interface Runner {
  run<Kind extends JobKind>(job: JobOf<Kind>, options: JobOptions): Promise<JobResults[Kind]>
  close(): Promise<void>
}

/** A job, and the jobs that must finish before it. */
export interface Flow<Kind extends JobKind = JobKind> {
  job: JobOf<Kind>
  /** In order of priority, where the lowest number goes first. */
  children?: { job: Job; priority: number }[]
  /** Only workers with these versions of the renderer and FFmpeg may take its jobs. */
  engine?: string
}

export interface FlowOptions {
  signal: AbortSignal
  /** `child` is an index, or undefined for the flow's own job. */
  onProgress?: (progress: number, child?: number) => void
}

/** A queue keeps nothing for good: the database does, and a restarted server runs its flows again. */
export interface Queue {
  run<Kind extends JobKind>(flow: Flow<Kind>, options: FlowOptions): Promise<JobResults[Kind]>
  /** Rejects while work cannot be handed out. */
  check?(): Promise<void>
  close(): Promise<void>
}

/** The code of a flow's failure when only workers of another engine are left. It must be planned again. */
export const engineGone = 'engine_gone'
