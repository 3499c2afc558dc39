import { defaultLimits, type Limits } from '../../lib/mash/limits.ts'
import { defaultCacheBytes } from '../rendering/disk-cache.ts'
import { defaultConcurrency } from '../rendering/parallel.ts'
import type { StorageSettings } from '../store/storage.ts'

/** What a server and a worker both need. */
export interface JobSettings extends StorageSettings {
  limits: Limits
  /** Lets mashes name URLs on private and loopback addresses. */
  allowPrivateAddresses: boolean
  /** The most that one download of a URL may take. */
  downloadBytes: number
  downloadSeconds: number
  /** How many segments one machine encodes at once. */
  concurrency: number
  /** A `redis://` or `rediss://` URL. With it, the work goes to workers. */
  redis?: string
  /** Keeps sites apart that share a Redis. */
  redisPrefix: string
  /** How often a job is tried on workers, or after its process has crashed. */
  attempts: number
  /** The wait before the second try. It doubles with each. */
  retrySeconds: number
  /** A worker that is silent for this long is taken for dead. */
  lockSeconds: number
  logLevel: string
}

export const defaultJobSettings: JobSettings = {
  data: 'data',
  cacheBytes: defaultCacheBytes,
  limits: defaultLimits,
  allowPrivateAddresses: false,
  downloadBytes: defaultLimits.uploadBytes,
  downloadSeconds: 3600,
  concurrency: defaultConcurrency({ width: 3840, height: 2160 }),
  redisPrefix: 'media-masher',
  attempts: 3,
  retrySeconds: 2,
  lockSeconds: 12,
  logLevel: 'info',
}
