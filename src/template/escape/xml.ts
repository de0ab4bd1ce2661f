import {
  DOUBLE_QUOTE,
  GREATER,
  isNamePart,
  isOneOf,
  LESS,
  SINGLE_QUOTE,
} from "../../base/ascii.js";
import { everyCode, toText } from "../../base/text.js";
import { respell, spellInXml } from "../values/quoting.js";
import { escaped, refuse, type Value, Writer } from "./writer.js";

type Place = "text" | "tag" | "attribute" | "comment" | "cdata" | "instruction";

const LONGEST_DECLARATION = 200;

export class XmlWriter extends Writer {
  private place: Place = "text";
  private quote = 0;
  /** The markup since its `<` while that is short, and then its last bytes. */
  private recent = "";
  /** Set if the declaration names an encoding in which UTF-8 would be misread. */
  private asciiOnly = false;

  override text(bytes: Buffer, start: number, end: number): void {
    for (let i = start; i < end; i++) this.follow(bytes[i]!);
    this.output.write(bytes, start, end);
  }

  override value(value: Value): void {
    const text = toText(value.bytes);
    const place = this.place;
    if (place === "tag" && !everyCode(text, (code) => isNamePart(code) || isOneOf(code, "-.:"))) {
      refuse(value, "it stands in a tag but outside quotes; put it in quotes, or use | raw");
    } else if (
      place === "comment" &&
      (text.includes("--") || text.startsWith("-") || text.endsWith("-"))
    ) {
      refuse(value, "its hyphens could end this comment; use | base64");
    } else {
      const spelled = escaped(value, (bytes) => respell(bytes, "", (point) => this.spell(point)));
      // Nothing can be escaped in a CDATA section, so it is closed around the value.
      const leavesSection =
        place === "cdata" && (spelled.length !== text.length || text === "" || text.includes("]"));
      if (leavesSection) this.putText("]]>");
      this.put(spelled);
      if (leavesSection) this.putText("<![CDATA[");
      if ((text !== "" || leavesSection) && place !== "instruction") this.recent = "";
    }
  }

  private spell(point: number): string {
    const spelled = spellInXml(point);
    return this.asciiOnly && point >= 0x80 ? `&#${point};` : spelled;
  }

  private follow(byte: number): void {
    const place = this.place;
    if (place === "attribute") {
      if (byte === this.quote) this.place = "tag";
    } else if (byte === LESS && (place === "text" || place === "tag")) {
      this.place = "tag";
      this.recent = "<";
    } else if (place !== "text") {
      if (this.recent.length > LONGEST_DECLARATION) this.recent = this.recent.slice(-2);
      this.recent += String.fromCharCode(byte);
      if (place === "tag") this.followTag(byte);
      else if (byte === GREATER) this.followSectionEnd();
    }
  }

  private followTag(byte: number): void {
    if (this.recent === "<!--") this.place = "comment";
    else if (this.recent === "<![CDATA[") this.place = "cdata";
    else if (this.recent === "<?") this.place = "instruction";
    else if (byte === GREATER) this.place = "text";
    else if (byte === DOUBLE_QUOTE || byte === SINGLE_QUOTE) {
      this.place = "attribute";
      this.quote = byte;
    }
  }

  private followSectionEnd(): void {
    const closer = this.place === "comment" ? "-->" : this.place === "cdata" ? "]]>" : "?>";
    if (!this.recent.endsWith(closer)) return;
    this.place = "text";
    const markup = this.recent.toLowerCase();
    if (markup.startsWith("<?xml "))
      this.asciiOnly = markup.includes("encoding") && !markup.includes("utf");
  }
}
