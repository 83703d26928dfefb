import { decodeDataset } from '../../dicom/read.js';
import { encodeDataset } from '../../dicom/write.js';
import { Status } from '../status.js';
import type { Answer, Counts, Session } from '../types.js';
import type { Channel, Message } from '../wire/channel.js';
import { CommandField, RESPONSE_BIT, responseTo } from '../wire/command.js';
import { faultName } from '../wire/fault.js';
import { ProtocolError } from '../wire/pdu.js';
import { serviceOf } from './negotiate.js';

type Respond = (answer: Answer & Counts, dataset?: Buffer) => void;

async function perform(message: Message, session: Session, respond: Respond): Promise<Answer & Counts> {
  const { command, dataset } = message;
  const { sopClassUid, transferSyntax } = message.context;
  const service = serviceOf(sopClassUid);
  // Some senders check the line on whichever context they have.
  if (command.field === CommandField.Echo) return { status: Status.Success };
  if (command.field === CommandField.Find && service === 'find' && session.find && dataset) {
    for (const match of await session.find(decodeDataset(dataset, transferSyntax))) {
      respond({ status: Status.Pending }, encodeDataset(match, transferSyntax));
    }
    return { status: Status.Success };
  }
  if (command.field === CommandField.Move && service === 'move' && session.move && dataset) {
    const pending = (counts: Counts): void => respond({ ...counts, status: Status.Pending });
    return session.move(decodeDataset(dataset, transferSyntax), command.moveDestination ?? '', pending);
  }
  return { status: Status.UnrecognizedOperation };
}

/** Answers any request other than C-STORE, which the channel answers itself. */
export async function serve(
  message: Message,
  session: Session,
  channel: Channel,
  warn: (message: string) => void,
): Promise<void> {
  const { command, context } = message;
  if (command.field & RESPONSE_BIT) throw new ProtocolError('a response to nothing that we asked');
  // Requests are served one at a time, so the one to cancel has had its final response.
  if (command.field === CommandField.Cancel) return;
  const respond: Respond = (answer, dataset) => channel.send(context, responseTo(command, answer), dataset);
  try {
    respond(await perform(message, session, respond));
  } catch (error) {
    const comment = `The request could not be processed (${faultName(error)})`;
    warn(`${comment}.`);
    respond({ status: Status.CannotUnderstand, comment });
  }
}
