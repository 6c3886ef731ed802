// What the working thread and the thread that draws its progress share.

/** The cells of their Int32Array. `DONE` and `SIZE` are in KiB. */
export const [STATE, DRAWN, DONE, SIZE, CELLS] = [0, 1, 2, 3, 4];
/** The values of `STATE`. */
export const [IDLE, DRAWING, STOPPED] = [0, 1, 2];
export const CLEAR_LINE = '\r\x1b[K';

export interface ProgressLine {
  readonly activity: string;
  readonly cells: Int32Array;
}
