package main

import (
	"errors"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"isdc/compiler/model"
	"isdc/examples"
	"isdc/lang/syntax"
)

func newCompletion() *cobra.Command {
	command := &cobra.Command{
		Use:   "completion bash|zsh|fish|powershell",
		Short: "Print a script with which a shell completes commands, flags and names",
		Example: "  source <(isdc completion bash)\n  source <(isdc completion zsh)\n  isdc completion fish | source\n" +
			"  isdc completion powershell | Out-String | Invoke-Expression",
		ValidArgs: []string{"bash", "zsh", "fish", "powershell"},
		RunE: func(command *cobra.Command, args []string) error {
			switch root := command.Root(); strings.Join(args, " ") {
			case "bash":
				return root.GenBashCompletionV2(os.Stdout, true)
			case "zsh":
				return root.GenZshCompletion(os.Stdout)
			case "fish":
				return root.GenFishCompletion(os.Stdout, true)
			case "powershell":
				return root.GenPowerShellCompletionWithDesc(os.Stdout)
			}
			return errors.New("completion takes one shell: bash, zsh, fish or powershell")
		},
	}
	return command
}

// isCompleting reports whether a shell is asking for completions, for which cobra parses the flags twice.
func isCompleting() bool {
	return len(os.Args) > 1 && strings.HasPrefix(os.Args[1], cobra.ShellCompRequestCmd)
}

// addCompletions tells cobra what the arguments and flags of each command can be.
func addCompletions(root *cobra.Command) {
	for _, command := range root.Commands() {
		if command.ValidArgs == nil && command.ValidArgsFunction == nil {
			command.ValidArgsFunction = argumentCompletion(command)
		}
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if complete := flagCompletion(command, flag); complete != nil {
				_ = command.RegisterFlagCompletionFunc(flag.Name, complete) // it fails only if the flag has its own
			}
		})
	}
}

// argumentCompletion goes by the command's usage line, as in "run MODEL.isd".
func argumentCompletion(command *cobra.Command) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if command.Name() == "examples" && len(args) == 0 {
			var names []string
			for _, e := range examples.List() {
				names = append(names, cobra.CompletionWithDesc(e.Name, e.Summary))
			}
			return names, cobra.ShellCompDirectiveNoFileComp
		}
		words := strings.Fields(command.Use)[1:]
		switch last := len(words) - 1; {
		case last >= 0 && strings.Contains(words[last], "..."): // any number of models
			return []string{"isd"}, cobra.ShellCompDirectiveFilterFileExt
		case len(args) <= last && path.Ext(words[len(args)]) != "":
			return []string{strings.Trim(path.Ext(words[len(args)]), ".]")}, cobra.ShellCompDirectiveFilterFileExt
		}
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
}

func flagCompletion(command *cobra.Command, flag *pflag.Flag) cobra.CompletionFunc {
	oneOf := func(words []string) cobra.CompletionFunc {
		return cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)
	}
	switch placeholder, _ := pflag.UnquoteUsage(flag); {
	case flag.Name == "method" && command.Name() == "export":
		return oneOf(slices.Sorted(maps.Keys(formulations)))
	case flag.Name == "method":
		return oneOf(model.Methods)
	case flag.Name == "to":
		return oneOf(formats)
	case flag.Name == "as":
		return oneOf(stages)
	case flag.Name == "only":
		return fromModel(solveName, cobra.ShellCompDirectiveNoFileComp)
	case flag.Name == "set":
		return fromModel(scalarSetting, cobra.ShellCompDirectiveNoFileComp|cobra.ShellCompDirectiveNoSpace)
	case placeholder == "DIR":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	case placeholder == "FILE" || placeholder == "":
		return nil
	}
	return cobra.NoFileCompletions
}

// fromModel completes from the statements of the model on the command line, which is parsed but not compiled.
func fromModel(pick func(syntax.Statement) string, directive cobra.ShellCompDirective) cobra.CompletionFunc {
	const mostBytes = 16 << 20 // the user is waiting
	return func(_ *cobra.Command, args []string, _ string) (words []string, _ cobra.ShellCompDirective) {
		if len(args) == 0 {
			return nil, directive
		}
		if info, err := os.Stat(args[0]); err != nil || !info.Mode().IsRegular() || info.Size() > mostBytes {
			return nil, directive
		}
		text, _ := os.ReadFile(args[0]) // no text, no names
		tree, _ := syntax.Parse(args[0], text)
		for _, s := range tree.Statements {
			if word := pick(s); word != "" {
				words = append(words, word)
			}
		}
		return words, directive
	}
}

func solveName(s syntax.Statement) string {
	if solve, ok := s.(*syntax.Solve); ok && solve.Name != nil {
		return solve.Name.Text
	}
	return ""
}

func scalarSetting(s syntax.Statement) string {
	if data, ok := s.(*syntax.Data); ok && data.Kind != syntax.Set && len(data.Head.Indices) == 0 {
		return cobra.CompletionWithDesc(data.Head.Name.Text+"=", string(data.Head.Description))
	}
	return ""
}
