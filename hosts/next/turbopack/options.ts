import type { Ticket } from '../../../variants/build/ticket';
import type { AliasTable } from './aliases';

export interface LoaderOptions {
  ticket: Ticket;
  configFiles: string[];
  aliases: AliasTable;
}
