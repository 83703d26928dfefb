import type { JSX } from 'preact';

export const Headings = ({ titles }: { titles: string[] }): JSX.Element => (
  <thead>
    <tr>
      {titles.map((title) => (
        <th>{title}</th>
      ))}
    </tr>
  </thead>
);
