// Prints the completions for bash.
import { allOptions, kindOf, spellingsOf } from "./interface.js";

const ACTIONS = { file: "-f", directory: "-d", command: "-c", user: "-u", text: "-W ''" };
const actionOf = (option) => ACTIONS[kindOf(option)] ?? `-W '${option.choices.join(" ")}'`;

const cases = allOptions()
  .filter((option) => kindOf(option) !== "flag")
  .map((option) => `    ${spellingsOf(option).join("|")}) action=(${actionOf(option)}) ;;`);
const names = allOptions().map(({ name }) => `--${name}`);

console.log(`# bash completion for tmplexec

_tmplexec() {
  local word=\${COMP_WORDS[COMP_CWORD]} option=\${COMP_WORDS[COMP_CWORD - 1]} action=(-f) i
  # bash makes three words of --option=value.
  if [[ $word == = ]]; then
    word=
  elif [[ $option == = ]]; then
    option=\${COMP_WORDS[COMP_CWORD - 2]}
  fi
  [[ $word == -* ]] && action=(-W '${names.join(" ")}')
  case $option in
${cases.join("\n")}
  esac
  for ((i = 1; i < COMP_CWORD; i++)); do
    [[ \${COMP_WORDS[i]} == -- ]] || continue
    if declare -F _command_offset >/dev/null; then
      _command_offset $((i + 1))
      return
    fi
    if ((i + 1 == COMP_CWORD)); then action=(-c); else action=(-f); fi
    break
  done
  [[ \${action[0]} == -[fd] ]] && compopt -o filenames
  mapfile -t COMPREPLY < <(compgen "\${action[@]}" -- "$word")
}

complete -F _tmplexec tmplexec`);
