package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/px64/px64/internal/atomicfile"
	"github.com/px64/px64/internal/text"
	"github.com/px64/px64/world/store"
)

func newBackup() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "backup DIR --out FILE",
		Short: "Save a copy of a world, even while a server runs it",
		Long: "Writes every world in DIR, with its settings, its history and every confirmed edit, to one\n" +
			".tar.zst file. DIR is never changed. An older FILE is replaced once the new one is whole.",
		Example: "  px64 backup town --out town.tar.zst",
		Args:    oneArg("the world's folder"),
		RunE:    func(cmd *cobra.Command, args []string) error { return backUp(cmd, args[0], out) },

		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
	}
	cmd.Flags().StringVar(&out, "out", "", "write the backup to `FILE`")
	_ = cmd.MarkFlagRequired("out") // this fails only for a flag that does not exist
	return cmd
}

func backUp(cmd *cobra.Command, dir, out string) error {
	if info, err := os.Stat(out); out == "" || err == nil && info.IsDir() {
		return usageError{errors.New("--out needs the name of a file, such as town" + store.BackupExtension)}
	}
	if within(out, dir) && !strings.HasSuffix(out, store.BackupExtension) {
		return usageError{fmt.Errorf("--out %s is inside %s: put it elsewhere, or end its name in %s", out, dir, store.BackupExtension)}
	}
	var report store.ArchiveReport
	err := atomicfile.Stream(out, func(w io.Writer) (err error) {
		report, err = store.Backup(cmd.Context(), dir, w)
		return err
	})
	if err != nil {
		return fmt.Errorf("no backup was made: %w", err)
	}
	printReport(cmd, report, "wrote "+out)
	if len(report.LeftOut) > 0 {
		return fmt.Errorf("the backup lacks %s that could not be read", count(len(report.LeftOut), "file"))
	}
	return nil
}

func newRestore() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:     "restore FILE --out DIR",
		Short:   "Unpack a backup into a new folder",
		Long:    "Checks the backup in FILE, and unpacks it into DIR, which must be new or empty.",
		Example: "  px64 restore town.tar.zst --out town-again",
		Args:    oneArg("a backup's file"),
		RunE:    func(cmd *cobra.Command, args []string) error { return restore(cmd, args[0], out) },
	}
	cmd.Flags().StringVar(&out, "out", "", "unpack into `DIR`")
	// These fail only for a flag that does not exist.
	_, _ = cmd.MarkFlagRequired("out"), cmd.MarkFlagDirname("out")
	return cmd
}

func restore(cmd *cobra.Command, path, out string) error {
	if out == "" {
		return usageError{errors.New("--out needs the name of a folder")}
	}
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("cannot read the backup: %w", err)
	}
	defer file.Close()
	report, err := store.Restore(cmd.Context(), file, out)
	if err != nil {
		return fmt.Errorf("cannot restore %s: %s", path, text.Clean(err.Error()))
	}
	printReport(cmd, report, "restored "+out)
	return nil
}

// printReport writes to standard error, since a backup may go to standard output.
// The names in an archive are someone else's text.
func printReport(cmd *cobra.Command, report store.ArchiveReport, done string) {
	for _, err := range report.Damaged {
		cmd.PrintErrln("warning: kept a damaged chunk as it is:", text.Clean(err.Error()))
	}
	for _, err := range report.LeftOut {
		cmd.PrintErrln("warning: left out:", text.Clean(err.Error()))
	}
	cmd.PrintErrf("%s: %s, %d bytes before compression\n", done, count(report.Files, "file"), report.Bytes)
}
