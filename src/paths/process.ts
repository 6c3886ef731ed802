import { VmsNameCalls } from '../vms/name-calls.js';

/** A VMS process: its default directory, logical names and open files. Its functions are bound. */
export class VmsProcess extends VmsNameCalls {}
