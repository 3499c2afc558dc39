interface Waiter {
  priority: number
  start: () => void
}

/** Lets `width` pieces of work run at once: the lowest priority number first, and then in order of arrival. */
export class Slots {
  private readonly waiting: Waiter[] = []
  private running = 0
  private waking = false

  constructor(private readonly width: number) {}

  /** How many are running or waiting. */
  get size(): number {
    return this.running + this.waiting.length
  }

  async run<Result>(work: () => Promise<Result>, signal: AbortSignal, priority = 0): Promise<Result> {
    signal.throwIfAborted()
    await new Promise<void>((resolve, reject) => {
      const leave = (): void => {
        this.waiting.splice(this.waiting.indexOf(waiter), 1)
        reject(signal.reason as Error)
      }
      const start = (): void => {
        signal.removeEventListener('abort', leave)
        resolve()
      }
      const waiter = { priority, start }
      this.waiting.splice(this.waiting.findLastIndex((other) => other.priority <= priority) + 1, 0, waiter)
      signal.addEventListener('abort', leave, { once: true })
      this.wake()
    })
    try {
      return await work()
    } finally {
      this.running--
      this.wake()
    }
  }

  /** A moment later, so that whoever gave up a slot can ask again and be ranked with the rest. */
  private wake(): void {
    if (this.waking) return
    this.waking = true
    setImmediate(() => {
      this.waking = false
      for (; this.running < this.width && this.waiting.length; this.running++) this.waiting.shift()?.start()
    })
  }
}

/** Gives each user `width` slots of their own. */
export class UserSlots {
  private readonly users = new Map<string, Slots>()

  constructor(private readonly width: number) {}

  async run<Result>(user: string, work: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
    const slots = this.users.get(user) ?? new Slots(this.width)
    this.users.set(user, slots)
    try {
      return await slots.run(work, signal)
    } finally {
      if (!slots.size && this.users.get(user) === slots) this.users.delete(user)
    }
  }
}
