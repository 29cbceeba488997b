package cli

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/px64/px64/input/bot/swarm"
)

const (
	maxSwarm       = 10_000
	maxSwarmRadius = 1_000_000
)

func newSwarm() *cobra.Command {
	var config swarm.Config
	cmd := &cobra.Command{
		Use:   "swarm ADDR",
		Short: "Load-test a server of your own with bots",
		Long: `Swarm runs many bots in one process. They wander, chat and build on blank floor,
and what they build stays, so give them a world that you can spare. It ends with
a report, and fails if a bot could not join, was kicked or lost its connection.`,
		Example: `  px64 swarm localhost -n 50
  px64 swarm delta://localhost -n 200 --duration 2m --radius 500`,

		ValidArgsFunction: cobra.NoFileCompletions,

		Args: serverArg,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case config.Bots < 1 || config.Bots > maxSwarm:
				return usageError{fmt.Errorf("-n is %d: use from 1 to %d", config.Bots, maxSwarm)}
			case config.Radius < 0 || config.Radius > maxSwarmRadius:
				return usageError{fmt.Errorf("--radius is %d: use from 0 to %d", config.Radius, maxSwarmRadius)}
			case config.Duration < 0:
				return usageError{fmt.Errorf("--duration is %v: it cannot be negative", config.Duration)}
			}
			config.KnownHostsFile = keyHome(cmd).KnownHostsFile()
			setGCPercent(swarmGCPercent)
			var report *swarm.Report
			err := withPassword(cmd, func(password string) (err error) {
				config.Address, config.Password = args[0], password
				report, err = swarm.Run(cmd.Context(), config)
				return err
			})
			if err != nil {
				return err
			}
			fmt.Fprint(cmd.OutOrStdout(), report)
			if report.Failed > 0 {
				return errors.New("some bots failed, as the report says")
			}
			return nil
		},
	}
	flags := cmd.Flags()
	flags.IntVarP(&config.Bots, "bots", "n", 10, "how many bots to run")
	flags.DurationVar(&config.Duration, "duration", 20*time.Second, "how long each bot plays; 0 is until Ctrl-C")
	flags.IntVar(&config.Radius, "radius", 100, "how many cells from the spawn point the bots wander")
	flags.Uint64Var(&config.Seed, "seed", 1, "seeds the bots' choices")
	return cmd
}
