package cli

import (
	"fmt"

	"github.com/spf13/cobra"
)

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "px64",
		Short: "Play 64pixels in a terminal",
		Long:  "px64 is a terminal client, server and bot for 64pixels, a multiplayer sandbox of\nCP437 blocks and logic circuits. With no command it opens your own world.",
		Example: `  px64                        # play in your own world
  px64 play example.org       # join a server
  px64 serve --world town     # host one`,
		Version: buildVersion(),
	}
	addPlay(root)
	root.AddCommand(newServe())
	root.AddCommand(newStatus())
	root.AddCommand(newBackup())
	root.AddCommand(newRestore())
	root.AddCommand(newSim())
	root.AddCommand(newForge())
	root.AddCommand(newShot())
	root.AddCommand(newWatch())
	root.AddCommand(newReplay())
	root.AddCommand(newBot())
	root.AddCommand(newSwarm())
	root.AddCommand(newForget())
	root.SetFlagErrorFunc(explainNumber)
	return root
}

// addBuiltins adds cobra's help and completion commands, and makes an unknown topic
// or shell a usage error. By default they print a page of help and succeed.
// The completion command keeps the output that root has at this moment.
func addBuiltins(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Args = func(_ *cobra.Command, topic []string) error {
				_, _, err := root.Find(topic)
				return err
			}
		case "completion":
			cmd.Example = "  source <(px64 completion bash)\n  px64 completion fish | source"
			cmd.Args = cobra.ArbitraryArgs
			cmd.RunE = func(cmd *cobra.Command, args []string) error {
				if len(args) == 0 {
					return cmd.Help()
				}
				return usageError{fmt.Errorf("unknown shell %q: use bash, fish, powershell or zsh", args[0])}
			}
		}
	}
}
