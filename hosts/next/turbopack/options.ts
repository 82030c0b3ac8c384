import type { Ticket } from '../../../variants/hosts/ticket';
import type { AliasTable } from './aliases';

export interface LoaderOptions {
  ticket: Ticket;
  configFiles: string[];
  aliases: AliasTable;
}
