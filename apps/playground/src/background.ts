import type { Answer, Request } from "./worker";
import SolverWorker from "./worker?worker&inline";

/** A solve that nobody wants any more gets this long before its worker is replaced, which costs about as much. */
const PATIENCE_MILLISECONDS = 600;

/** Runs one request at a time. Of those that wait, only the latest is kept. */
export class Background {
  private worker: Worker | undefined;
  private isBusy = false;
  private isUnwanted = false;
  private waiting: Request | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly onAnswer: (answer: Answer, isLatest: boolean) => void) {}

  ask(request: Request): void {
    this.waiting = request;
    if (this.isBusy) this.timer ??= setTimeout(() => this.abandon(), PATIENCE_MILLISECONDS);
    else this.next();
  }

  /** Nothing that was asked for so far will be answered. */
  cancel(): void {
    this.waiting = undefined;
    if (!this.isBusy) return;
    this.isUnwanted = true;
    this.timer ??= setTimeout(() => this.abandon(), PATIENCE_MILLISECONDS);
  }

  private abandon(): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.next();
  }

  private next(): void {
    const request = this.waiting;
    clearTimeout(this.timer);
    this.timer = this.waiting = undefined;
    this.isUnwanted = false;
    this.isBusy = request !== undefined;
    if (request === undefined) return;
    this.worker ??= this.started();
    this.worker.postMessage(request);
  }

  private started(): Worker {
    const worker = new SolverWorker();
    const finish = (answer: Answer): void => {
      const [isWanted, isLatest] = [!this.isUnwanted, this.waiting === undefined];
      this.next();
      if (isWanted) this.onAnswer(answer, isLatest);
    };
    worker.onmessage = ({ data }: MessageEvent<Answer>) => finish(data);
    worker.onerror = ({ message }) => {
      worker.terminate();
      this.worker = undefined;
      finish({ fault: { message: `the solver stopped: ${message}` } });
    };
    return worker;
  }
}
