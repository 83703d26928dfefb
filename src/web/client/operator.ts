const KEY = 'shoulderdb.operator';

/** The name that goes into the audit log. It is asked for once in each browser. */
export const operator = (): string => localStorage.getItem(KEY) ?? '';

export const setOperator = (name: string): void => localStorage.setItem(KEY, name.trim());
