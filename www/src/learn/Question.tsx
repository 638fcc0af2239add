import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";

interface Props {
  children: ComponentChildren;
  /** Each answer, with what is said to a reader who gives it. */
  answers: [text: string, reply: string][];
  /** The position of the right one. */
  right: number;
}

/** The question that ends a lesson. */
export function Question({ children, answers, right }: Props): VNode {
  const [given, give] = useState<number | null>(null);
  return (
    <fieldset class="card question">
      <legend>
        <b>Question.</b> {children}
      </legend>
      {answers.map(([text], at) => (
        <label key={text}>
          <input type="radio" name="answer" checked={at === given} onChange={() => give(at)} />{" "}
          {text}
        </label>
      ))}
      <p role="status" class={given === right ? "right" : "wrong"}>
        {given !== null && (
          <>
            <b>{given === right ? "Right." : "Not quite."}</b> {answers[given][1]}
          </>
        )}
      </p>
    </fieldset>
  );
}
