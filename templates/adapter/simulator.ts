/** One server with a queue, in seconds. It knows nothing of Consort: put your own simulator in its place. */
export class Workshop<Job> {
  private readonly jobs: Job[] = [];
  /** When the job in hand will be done, or `Infinity` when there is none. */
  nextFinish = Infinity;

  constructor(private readonly serviceTime: number) {}

  accept(job: Job, now: number): void {
    if (this.jobs.push(job) === 1) this.nextFinish = now + this.serviceTime;
  }

  finish(): Job | undefined {
    const job = this.jobs.shift();
    this.nextFinish = this.jobs.length > 0 ? this.nextFinish + this.serviceTime : Infinity;
    return job;
  }
}
