package cli

import "github.com/spf13/cobra"

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:     "px64",
		Short:   "Play 64pixels in a terminal",
		Long:    "px64 is a terminal client, server and bot for 64pixels, a multiplayer sandbox of\nCP437 blocks and logic circuits. With no command it opens your own world.",
		Version: buildVersion(),
	}
	addPlay(root)
	root.AddCommand(newServe())
	root.AddCommand(newSim())
	root.AddCommand(newShot())
	root.AddCommand(newWatch())
	root.AddCommand(newReplay())
	root.AddCommand(newBot())
	root.AddCommand(newSwarm())
	return root
}
