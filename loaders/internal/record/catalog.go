package record

// A Catalog unites the columns of a file's batches, in order of first appearance.
// The zero value is empty.
type Catalog struct {
	columns []Column
	index   map[string]int // from a name to its position in columns
}

// Add takes in what later rows have shown of some columns.
func (c *Catalog) Add(columns ...Column) error {
	for _, later := range columns {
		i, known := c.index[later.Name]
		if !known {
			i = len(c.columns)
			if i == MaxFields {
				return ErrTooWide
			}
			if c.index == nil {
				c.index = map[string]int{}
			}
			c.index[later.Name] = i
			c.columns = append(c.columns, Column{Name: later.Name})
		}
		c.columns[i].Merge(later)
	}
	return nil
}

// Columns returns what has been added so far.
func (c *Catalog) Columns() []Column { return c.columns }

// Warnings names the columns that look like numbers or dates but are not read as such.
func (c *Catalog) Warnings() (warnings Warnings) {
	for _, column := range c.columns {
		if message, row := column.doubt(); message != "" && column.Fault.Problem == "" {
			warnings.Add(Note{WarnAttribute, "field " + column.Name + " " + message}, row)
		}
	}
	return warnings
}

// Find returns the index of the column with a name.
func (c *Catalog) Find(name string) (i int, ok bool) {
	i, ok = c.index[name]
	return i, ok
}
