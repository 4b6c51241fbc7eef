package layerfile

// Source is the file that a new layer takes its rows from, if any. The processor embeds it in its settings, which
// lets package indexfile hand it a file through an option that the processor need not export.
type Source struct{ File *File }

func (s *Source) set(f *File) { s.File = f }

// Option returns the option of type O, which is processor.Option, that sets the Source of its settings S.
func Option[O ~func(S) S, S any, P interface {
	*S
	set(*File)
}](f *File) O {
	return func(settings S) S {
		P(&settings).set(f)
		return settings
	}
}
