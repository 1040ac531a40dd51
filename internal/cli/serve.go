package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"qrhint/internal/fault"
	"qrhint/internal/progress"
	"qrhint/internal/server"
	"qrhint/internal/textfile"
	"qrhint/internal/worker"
)

type serveOptions struct {
	classFlags
	config          server.Config
	pool            worker.Options
	listen, monitor string
	memoryMB        int64
	logFormat       string
}

func newServeCommand() *cobra.Command {
	var o serveOptions
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Serve the tutor to a class over SSH",
		Long: "Serve the tutor over SSH. A student connects with stock ssh, and claims a name on the first visit.\n" +
			"Whoever holds a key in the instructors' file gets a live board of the class.\n" +
			"Changes to the packs, the roster and the assignments are taken up while it runs.",
		Example: "  qrhint serve\n" +
			"  qrhint serve --listen :2222 --class-code tuesday --instructors ~/.ssh/id_ed25519.pub",
		Args: cobra.NoArgs,
		RunE: o.run,
	}
	o.addFlags(cmd)
	flags := cmd.Flags()
	flags.StringVar(&o.listen, "listen", "127.0.0.1:2222", "listen on `ADDRESS`; :2222 lets other machines in")
	flags.StringVar(&o.config.HostKey, "host-key", "", "the private host key, made if `FILE` is missing (default: host_key in the data folder)")
	flags.StringVar(&o.config.Instructors, "instructors", "", "`FILE` of the instructors' public keys (default: instructors in the data folder)")
	flags.StringVar(&o.config.ClassCode, "class-code", "", "claiming a name takes this `CODE` (or set QRHINT_CLASS_CODE)")
	flags.IntVar(&o.config.Connections, "max-connections", server.DefaultConnections, "the most connections at once")
	flags.DurationVar(&o.config.Idle, "idle", server.DefaultIdle, "end a session after this long without a key")
	// A worker idles while its next job is handed over, so one for each core would leave cores unused.
	flags.IntVar(&o.pool.Workers, "workers", (3*runtime.GOMAXPROCS(0)+1)/2, "processes for checks; a few more, of low priority, take the costly ones")
	flags.DurationVar(&o.pool.Time, "check-time", worker.DefaultTime, "the most processor time for one check or run")
	flags.Int64Var(&o.memoryMB, "check-memory", worker.DefaultMemory>>20, "the most memory for one worker, in `MB`")
	flags.StringVar(&o.monitor, "monitor", "", "serve /healthz, /readyz and /metrics over HTTP on `ADDRESS`")
	flags.StringVar(&o.logFormat, "log", "text", "`FORMAT` of the log on standard error: text or json")
	return cmd
}

// complete checks the flags and fills in what follows from them.
func (o *serveOptions) complete(cmd *cobra.Command, dir string) (err error) {
	const leastMemoryMB = 128
	switch {
	case o.config.Connections < 1 || o.pool.Workers < 1 || o.config.Idle <= 0 || o.pool.Time <= 0:
		return usageError(cmd, "--max-connections, --workers, --idle and --check-time must be above zero")
	case o.memoryMB < leastMemoryMB:
		return usageError(cmd, "--check-memory must be at least %d", leastMemoryMB)
	case o.logFormat == "text":
		o.config.Log = slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
	case o.logFormat == "json":
		o.config.Log = slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), nil))
	default:
		return usageError(cmd, "--log must be text or json, not %q", o.logFormat)
	}
	slog.SetDefault(o.config.Log) // the SSH library logs there
	fault.SetHandler(fault.Log)   // until there is a server to count them too
	if o.config.Instructors != "" {
		if _, err := os.Stat(o.config.Instructors); err != nil {
			return textfile.Unreadable(o.config.Instructors, err)
		}
	}
	o.config.Instructors = cmp.Or(o.config.Instructors, filepath.Join(dir, "instructors"))
	o.config.HostKey = cmp.Or(o.config.HostKey, filepath.Join(dir, "host_key"))
	o.config.ClassCode = cmp.Or(o.config.ClassCode, os.Getenv("QRHINT_CLASS_CODE"))
	o.pool.SlowWorkers, o.pool.Memory, o.pool.Log = (o.pool.Workers+2)/3, o.memoryMB<<20, o.config.Log
	o.config.Term, err = o.loadTerm(cmd)
	return err
}

func (o *serveOptions) run(cmd *cobra.Command, _ []string) error {
	ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	// A log that nobody reads any more must not end the class.
	signal.Ignore(syscall.SIGPIPE)
	dir, db, err := o.resolve(cmd)
	if err != nil {
		return err
	}
	if err := o.complete(cmd, dir); err != nil {
		return err
	}
	listener, err := listen("listen", o.listen)
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }()
	if o.config.Store, err = progress.Open(ctx, db); err != nil {
		return err
	}
	err = o.serve(ctx, cmd.OutOrStdout(), listener)
	return cmp.Or(err, o.config.Store.Close())
}

func (o *serveOptions) serve(ctx context.Context, out io.Writer, listener net.Listener) error {
	o.config.Pool = worker.NewPool(o.pool)
	defer o.config.Pool.Close()
	class, err := server.New(ctx, o.config)
	if err != nil {
		return err
	}
	fault.SetHandler(class.RecordFault)
	if o.monitor != "" {
		monitor, err := listen("monitor", o.monitor)
		if err != nil {
			return err
		}
		web := &http.Server{Handler: class.Monitor(), ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute}
		defer func() { _ = web.Close() }()
		go func() { _ = web.Serve(monitor) }()
		fmt.Fprintf(out, "Monitor:      http://%s/metrics\n", monitor.Addr())
	}
	o.announce(out, listener.Addr().(*net.TCPAddr), class.Fingerprint())
	return class.Serve(ctx, listener)
}

func listen(flag, address string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, fmt.Errorf("another program is listening on %s; choose another address with --%s", address, flag)
	case err != nil:
		return nil, fmt.Errorf("--%s takes an address such as 127.0.0.1:2222 or :2222: %w", flag, err)
	}
	return listener, nil
}

func (o *serveOptions) announce(out io.Writer, address *net.TCPAddr, fingerprint string) {
	host := address.IP.String()
	if name, err := os.Hostname(); err == nil && address.IP.IsUnspecified() {
		host = name
	}
	fmt.Fprintf(out, "Host key:     %s\n", fingerprint)
	fmt.Fprintf(out, "Students:     ssh -p %d NAME@%s\n", address.Port, host)
	fmt.Fprintf(out, "Instructors:  ssh -p %d instructor@%s, with a key that is in %s\n", address.Port, host, o.config.Instructors)
	switch {
	case address.IP.IsLoopback():
		fmt.Fprintf(out, "Only this machine can connect; --listen :%d lets others in.\n", address.Port)
	case o.config.ClassCode == "" && o.roster == "":
		fmt.Fprintln(out, "Anyone who can connect can claim a name; --class-code or --roster limits that.")
	}
}
