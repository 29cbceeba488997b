package cli

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/px64/px64/internal/config"
	"github.com/px64/px64/net/client"
)

func newForget() *cobra.Command {
	return &cobra.Command{
		Use:   "forget ADDR",
		Short: "Forget a server's key",
		Long: `px64 remembers a server's key at first use, and refuses the server if the key changes.
Forget makes it accept the next key that it sees at ADDR. Ask the server's owner first:
a changed key is also how an impostor looks.`,
		Example: "  px64 forget example.org",

		ValidArgsFunction: cobra.NoFileCompletions,

		Args: serverArg,
		RunE: func(cmd *cobra.Command, args []string) error {
			home, err := config.Locate(os.Getenv)
			if err != nil {
				return err
			}
			switch found, err := client.Forget(home.KnownHostsFile(), args[0]); {
			case err != nil:
				return err
			case !found:
				return fmt.Errorf("%s has no key for %s", home.KnownHostsFile(), args[0])
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Forgot the key of %s.\n", args[0])
			return nil
		},
	}
}

// keyHome returns the home that holds the keys. If none can be found, it says so and
// returns the zero Home, since links are private without one too.
func keyHome(cmd *cobra.Command) config.Home {
	home, err := config.Locate(os.Getenv)
	if err != nil {
		fmt.Fprintln(cmd.ErrOrStderr(), "px64: no key will be remembered:", err)
	}
	return home
}
