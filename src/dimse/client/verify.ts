import { SopClass, Syntax } from '../../dicom/uids.js';
import type { Answer } from '../types.js';
import { CommandField } from '../wire/command.js';
import type { Association } from './association.js';
import type { Proposal } from './negotiate.js';

export const VERIFICATION: Proposal = { sopClassUid: SopClass.Verification, transferSyntaxes: [Syntax.ImplicitLittle] };

/** C-ECHO. */
export async function verify(association: Association): Promise<Answer> {
  return association.request({
    context: association.required(VERIFICATION),
    command: { field: CommandField.Echo },
    silenceMs: association.timeouts.answerMs,
  });
}
